//! What the server and the client both know of gRPC.

pub(crate) mod codes;
pub(crate) mod encode;
