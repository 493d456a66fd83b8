use apifault::client::RetryPolicy;
use apifault::reqwest::{RetryMiddleware, send};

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

    // These are from the server's last answer. There are none if the connection failed.
    if let (Some("no_book"), Some(details)) = (error.code(), error.details()) {
        println!("book {} is not ours", details["id"]);
    }
    Ok(())
}
