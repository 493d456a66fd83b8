use std::collections::{HashMap, HashSet};

use apifault::layer::ErrorLayer;
use apifault_tests::logs;
use futures_util::{StreamExt, stream};

use crate::Seen;
use crate::apps::both;

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn no_request_gets_anothers_id() {
    for app in both(ErrorLayer::new()).await {
        let requests = (1..=10_000_u32).map(|number| {
            let path = if number % 5 == 0 {
                format!("/nowhere/{number}")
            } else {
                format!("/items/{number}")
            };
            let given = (number % 3 == 0).then(|| format!("load-{}-{number}", app.is_axum));
            let request =
                given.iter().fold(app.get(&path), |request, id| request.header("x-request-id", id));
            async move { (number, given, Seen::of(request).await) }
        });
        let answers: Vec<_> = stream::iter(requests).buffer_unordered(64).collect().await;

        let mut events: HashMap<_, Vec<_>> = HashMap::new();
        for mut event in logs::all().into_iter().filter(|event| event["target"] == "apifault") {
            events.entry(event.remove("request_id")).or_default().push(event["error"].clone());
        }
        for (number, given, seen) in &answers {
            assert_eq!(seen.id(), given.as_deref().unwrap_or(seen.id()));
            let (id_in_body, logged) = match number {
                _ if number % 5 == 0 => {
                    (seen.error("request_id").as_str(), vec!["Nothing is at this path.".into()])
                }
                _ if number % 2 == 0 => (Some(&*seen.text), vec![]),
                _ => (seen.error("request_id").as_str(), vec![format!("item {number} is missing")]),
            };
            assert_eq!(id_in_body, Some(seen.id()));
            assert_eq!(events.remove(&Some(seen.id().to_owned())).unwrap_or_default(), logged);
        }
        assert_eq!(
            answers.iter().map(|answer| answer.2.id()).collect::<HashSet<_>>().len(),
            10_000
        );
    }
}
