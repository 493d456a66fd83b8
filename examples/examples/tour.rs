//! Starts the services on free loopback ports, makes real requests, and prints what happens.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use apifault::client::RetryPolicy;
use apifault::reqwest::ResponseExt;
use apifault_examples::{ClientError, Service, babysea, bluefly, queue};
use serde_json::json;

#[tokio::main]
async fn main() -> Result<()> {
    let babysea = Service::BabySea.spawn().await?;
    on_the_wire(&babysea, &Service::Beatra.spawn().await?).await?;
    retry_that_succeeds(&babysea).await?;
    refusal(&Service::Bluefly.spawn().await?).await?;
    failover(&babysea).await?;
    typed_details(&babysea).await?;
    poll(&Service::Queue.spawn().await?).await
}

async fn on_the_wire(babysea: &str, beatra: &str) -> Result<()> {
    let http = reqwest::Client::builder().no_proxy().build()?;
    let generate = || http.post(format!("{babysea}/v1/generations")).bearer_auth("demo");

    println!("== A handler's error");
    exchange(generate().json(&json!({ "model": "abyss", "prompt": "a whale" }))).await?;

    println!("\n== The framework's own rejection, in the same envelope");
    exchange(generate().header("content-type", "application/json").body("{oops")).await?;

    println!("\n== Validation, with a pointer to the field");
    let chat = json!({ "model": "echo", "messages": [{ "role": "user", "content": "" }] });
    exchange(http.post(format!("{beatra}/v1/chat/completions")).bearer_auth("demo").json(&chat))
        .await
}

async fn exchange(request: reqwest::RequestBuilder) -> Result<()> {
    let (http, request) = request.build_split();
    let request = request?;
    let body = request.body().and_then(reqwest::Body::as_bytes).unwrap_or_default();
    println!("> {} {} {}", request.method(), request.url().path(), String::from_utf8_lossy(body));
    let response = http.execute(request).await?;
    println!("< {}", response.status());
    for (name, value) in
        response.headers().iter().filter(|(name, _)| name.as_str().starts_with("x-"))
    {
        println!("< {name}: {}", value.to_str()?);
    }
    // A `serde_json::Value` would sort the members.
    serde_transcode::transcode(
        &mut serde_json::Deserializer::from_slice(&response.bytes().await?),
        &mut serde_json::Serializer::pretty(std::io::stdout()),
    )?;
    println!();
    Ok(())
}

/// The default policy with shorter waits, which prints each of them.
fn policy() -> RetryPolicy {
    let (short, longer) = (Duration::from_millis(100), Duration::from_millis(300));
    RetryPolicy::new().backoff(short, longer).poll_interval(short, longer).on_retry(|event| {
        let failure = event.error().error_code().unwrap_or("not finished");
        println!("attempt {}: {failure}; waiting {} ms", event.attempt(), event.wait().as_millis());
    })
}

fn describe(error: &ClientError) -> Result<&apifault::client::RemoteError> {
    let remote = error.remote().with_context(|| format!("expected an answer, but {error}"))?;
    println!("{error}\n{remote}");
    Ok(remote)
}

async fn retry_that_succeeds(url: &str) -> Result<()> {
    println!(
        "\n== A retry that waits as long as the server asks (one request a second), and succeeds"
    );
    let client = babysea::Client::new(url, "trial", policy());
    for _ in 0..2 {
        let generation = client.generate("coral", "a reef").await?;
        println!("made {} with the provider {}", generation.id, generation.provider);
    }
    Ok(())
}

async fn refusal(url: &str) -> Result<()> {
    println!("\n== A 429 that is not retried, because the catalog says so");
    let result = bluefly::Client::new(url, "spent", policy()).complete("echo", "hello").await;
    let error = result.err().context("the quota should be spent")?;
    println!("shown to the user: {}", bluefly::text_for_users(describe(&error)?));
    Ok(())
}

async fn failover(url: &str) -> Result<()> {
    println!("\n== A failover in which every provider fails");
    let result = babysea::Client::new(url, "demo", policy()).generate("abyss", "a whale").await;
    let error = result.err().context("every provider should fail")?;
    let remote = describe(&error)?;
    ensure!(remote.code() == Some("BSE4003"), "expected BSE4003");
    for failure in remote.provider_errors() {
        println!("  {}: {} {}", failure.provider(), failure.code(), failure.message());
    }
    Ok(())
}

async fn typed_details(url: &str) -> Result<()> {
    println!("\n== Details that the client reads as typed fields");
    let http = reqwest::Client::builder().no_proxy().build()?;
    let response = http.get(format!("{url}/errors/BSE1004")).send().await?;
    let error = response.error_for_api().await.err().context("the credits should be spent")?;
    println!("shown to the user: {}", babysea::advice(&error));
    Ok(())
}

async fn poll(url: &str) -> Result<()> {
    println!("\n== A 202 that is polled until the task is done");
    let client = queue::Client::new(url, "demo", policy());
    let id = client.submit("a short poem").await?;
    println!("task {id}: {:?}", client.result(&id).await?);
    Ok(())
}
