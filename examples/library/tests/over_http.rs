//! The service with its real database, on a loopback port and under the audit.

use std::time::Duration;

use apifault::Retry;
use apifault::audit::Audit;
use apifault::reqwest::ResponseExt;

#[tokio::test]
async fn each_database_error_is_sent_as_what_it_means() {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    let audit = Audit::new(&library::contract::spec()).unwrap();
    tokio::spawn(axum::serve(listener, library::app().await.layer(audit.clone())).into_future());
    let http = reqwest::Client::builder().no_proxy().build().unwrap();
    let show = async |id: u8| http.get(format!("{url}/books/{id}")).send().await.unwrap();
    let add = async || {
        let request = http.post(format!("{url}/books")).header("content-type", "application/json");
        request.body(r#""Emma""#).send().await.unwrap()
    };

    assert_eq!(add().await.text().await.unwrap(), "1");
    assert_eq!(show(1).await.text().await.unwrap(), "Emma");

    let missing = show(2).await.error_for_api().await.unwrap_err();
    assert_eq!((missing.status().as_u16(), missing.code()), (404, Some("no_book")));

    let duplicate = add().await.error_for_api().await.unwrap_err();
    assert_eq!((duplicate.status().as_u16(), duplicate.retry()), (409, Retry::Never));
    assert!(!String::from_utf8_lossy(duplicate.body()).contains("UNIQUE"));

    http.post(format!("{url}/backup")).send().await.unwrap();
    let busy = show(1).await.error_for_api().await.unwrap_err();
    assert_eq!((busy.status().as_u16(), busy.retry()), (503, Retry::After(Duration::from_secs(2))));

    for (path, code) in [("loans", "no_card"), ("books/seven", "bad_request")] {
        let response = http.get(format!("{url}/{path}")).send().await.unwrap();
        assert_eq!(response.error_for_api().await.unwrap_err().code(), Some(code));
    }
    let without_a_type = http.post(format!("{url}/books")).send().await.unwrap();
    assert_eq!(without_a_type.status(), 415);
    audit.assert_clean();
}
