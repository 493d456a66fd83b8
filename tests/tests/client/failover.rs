use apifault::client::{failover, failover_blocking};
use apifault::reqwest::{CallError, ResponseExt};
use apifault::{ApiError, ProviderError};
use apifault_tests::scripted::{Answer, Scripted};
use apifault_tests::{http_client, logs};

#[derive(Debug, Clone, PartialEq, ApiError)]
enum Upstream {
    #[api(status = 503, retryable)]
    Down(&'static str),
    #[api(status = 422)]
    Refused,
}

#[test]
fn it_goes_on_only_after_a_retryable_failure() {
    logs::start();
    let down = || Err(Upstream::Down("hunter2"));
    assert_eq!(
        failover_blocking([("first", down()), ("b", Ok(1)), ("c", Ok(2))], |result| result)
            .unwrap(),
        1
    );
    assert!(logs::only("provider", "first")["error"].contains("hunter2"));

    let stopped =
        failover_blocking([("a", down()), ("b", Err(Upstream::Refused)), ("c", Ok(2))], |result| {
            result
        });
    let expected = vec![
        ProviderError::new("a", "down", "Down").with_retryable(true),
        ProviderError::new("b", "refused", "Refused"),
    ];
    assert_eq!(stopped.unwrap_err().into_parts(), (expected, Some(Upstream::Refused)));

    let exhausted = failover_blocking([("a", down()), ("b", down())], |result| result).unwrap_err();
    assert_eq!((exhausted.provider_errors().len(), exhausted.refusal()), (2, None));
}

#[tokio::test]
async fn remote_failures_are_listed_without_urls_or_raw_bodies() {
    let answers = [
        Answer::http(503, "", r#"{"error":{"code":"busy","message":"Busy.","details":"hunter2"}}"#),
        Answer::http(502, "", "upstream hunter2 is down"),
        Answer::Close(String::new()),
    ];
    logs::start();
    let url = format!("{}/?key=hunter2", Scripted::start(answers).await.url);
    let result = failover(["a", "b", "keyed"].map(|name| (name, &url)), async |url| {
        Ok::<_, CallError>(http_client().get(url).send().await?.error_for_api().await?)
    });
    let failed = result.await.unwrap_err();
    let logged = &logs::only("provider", "keyed")["error"];
    assert!(logged.contains("http://127.0.0.1:") && !logged.contains("hunter2"), "{logged}");
    let raw = failover([("raw", &url)], async |url| http_client().get(url).send().await).await;
    assert!(raw.is_err() && !logs::only("provider", "raw")["error"].contains("hunter2"));
    let listed: Vec<_> = failed
        .provider_errors()
        .iter()
        .map(|failure| (failure.code(), failure.message()))
        .collect();
    assert_eq!(
        listed,
        [
            ("busy", "Busy."),
            ("http_502", "Bad Gateway"),
            ("provider_disconnected", "The provider's reply was lost.")
        ]
    );
}

#[tokio::test]
async fn it_can_be_spawned_with_borrowed_providers() {
    async fn call(url: &str) -> Result<usize, Upstream> {
        if url.is_empty() { Err(Upstream::Down("")) } else { Ok(url.len()) }
    }

    let task = tokio::spawn(async {
        let providers = [("a".to_owned(), String::new()), ("b".to_owned(), "url".to_owned())];
        failover(providers.iter().map(|provider| (&provider.0, provider)), |provider| {
            call(&provider.1)
        })
        .await
    });
    assert_eq!(task.await.unwrap().unwrap(), 3);
}
