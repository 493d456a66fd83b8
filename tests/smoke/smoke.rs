//! The derive, the check across types and the layer, in syntax that the oldest compiler reads.

use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 401, body(error = code))]
struct SignedOut;

#[derive(Debug, ApiError)]
#[api(code_format = "snake_case", codes = Code)]
#[cfg_attr(feature = "axum", api(axum))]
enum ShopError {
    #[api(status = 404, message = "No item has the id {0}.")]
    NoItem(#[api(detail = "id")] u64),
    #[api(transparent)]
    Auth(SignedOut),
}

#[test]
fn an_error_becomes_a_response() {
    assert_eq!(SignedOut.to_response().body(), r#"{"error":"signed_out"}"#);
    assert_eq!(ShopError::Auth(SignedOut).status(), 401);
    assert_eq!(ShopError::catalog().len(), 2);
    assert_eq!(
        ShopError::NoItem(7).to_response().body(),
        r#"{"error":{"code":"no_item","type":"no_item","message":"No item has the id 7.","retryable":false,"details":{"id":7}}}"#,
    );
}

#[cfg(feature = "axum")]
#[tokio::test]
async fn the_layer_sends_errors_and_failures_with_an_id() {
    use axum::{Router, body, extract::Path, http::Request, routing::get};
    use tower::ServiceExt;

    let show = get(|Path(id)| async move { ShopError::NoItem(id) });
    let app = Router::new().route("/{id}", show).layer(apifault::layer::ErrorLayer::new());
    for (path, code) in [("/7", "no_item"), ("/seven", "bad_request")] {
        let request = Request::get(path).header("x-request-id", "r1").body(String::new()).unwrap();
        let response = app.clone().oneshot(request).await.unwrap();
        let body = body::to_bytes(response.into_body(), 1024).await.unwrap();
        let body = String::from_utf8_lossy(&body);
        assert!(body.contains(code) && body.contains(r#""request_id":"r1""#), "{body}");
    }
}
