//! gRPC's codes, and what a status says about retrying.

/// google/rpc/code.proto: each name at its number, with the HTTP status that is given there.
pub(crate) const CODES: [(&str, u16); 17] = [
    ("OK", 200),
    ("CANCELLED", 499),
    ("UNKNOWN", 500),
    ("INVALID_ARGUMENT", 400),
    ("DEADLINE_EXCEEDED", 504),
    ("NOT_FOUND", 404),
    ("ALREADY_EXISTS", 409),
    ("PERMISSION_DENIED", 403),
    ("RESOURCE_EXHAUSTED", 429),
    ("FAILED_PRECONDITION", 400),
    ("ABORTED", 409),
    ("OUT_OF_RANGE", 400),
    ("UNIMPLEMENTED", 501),
    ("INTERNAL", 500),
    ("UNAVAILABLE", 503),
    ("DATA_LOSS", 500),
    ("UNAUTHENTICATED", 401),
];

pub(crate) fn name_of(code: tonic::Code) -> &'static str {
    CODES.get(code as usize).map_or("UNKNOWN", |(name, _)| name)
}

/// The name of the code in a response's `grpc-status` header.
pub(crate) fn code_in(headers: &http::HeaderMap) -> Option<&'static str> {
    Some(name_of(tonic::Code::from_bytes(headers.get("grpc-status")?.as_bytes())))
}

pub(crate) const PUSHBACK: &str = "grpc-retry-pushback-ms";

/// The codes that a client's retry policy may list. A pushback of -1 is worth sending only with these:
/// with any other it prevents no retry, and counts against the client's retry throttle all the same.
pub(crate) const RETRIED_CODES: [&str; 6] =
    ["ABORTED", "DEADLINE_EXCEEDED", "INTERNAL", "RESOURCE_EXHAUSTED", "UNAVAILABLE", "UNKNOWN"];

/// grpcio hangs on a wait of 0, and at times on one of a millisecond.
pub(crate) fn pushback_for(wait: std::time::Duration) -> i32 {
    wait.as_millis().try_into().unwrap_or(i32::MAX).max(10)
}
