use apifault::client::RetryPolicy;
use apifault::reqwest::{CallError, RetryMiddleware, send};

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let policy = RetryPolicy::new().on_retry(|retry| println!("waiting {:.0?}", retry.wait()));
    let client = reqwest_middleware::ClientBuilder::new(reqwest::Client::new())
        .with(RetryMiddleware::new(policy))
        .build();

    send(client.post("http://127.0.0.1:3000/backup")).await?;
    let Err(error) = send(client.get("http://127.0.0.1:3000/books/7")).await else {
        return Ok(());
    };
    println!("{error}");

    // The server's last answer. There is none if the connection failed.
    let answer = error.last_error().and_then(CallError::remote).ok_or("no answer")?;
    match (answer.code(), answer.details()) {
        (Some("no_book"), Some(details)) => println!("book {} is not ours", details["id"]),
        _ => println!("{answer}"),
    }
    Ok(())
}
