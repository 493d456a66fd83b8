//! Which requests can safely be made twice.

pub(crate) const KEY_HEADER: &str = "idempotency-key";

/// The methods of RFC 9110, section 9.2.2, and `QUERY`.
pub(crate) fn is_idempotent_method(method: &str) -> bool {
    matches!(method, "GET" | "HEAD" | "OPTIONS" | "TRACE" | "PUT" | "DELETE" | "QUERY")
}
