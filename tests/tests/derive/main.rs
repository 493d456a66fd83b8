//! From a declaration to a response, without a server.

mod attributes;
mod companions;
mod envelopes;
mod hostile_values;
mod secrets;
mod validation;
