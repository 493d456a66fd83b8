use axum::http::HeaderMap;
use axum::http::header::AUTHORIZATION;

/// The API key of a request.
pub fn bearer(headers: &HeaderMap) -> Option<&str> {
    headers.get(AUTHORIZATION)?.to_str().ok()?.strip_prefix("Bearer ")
}
