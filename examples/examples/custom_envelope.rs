//! Serves errors in an envelope that is defined outside apifault, on a free loopback port.

use apifault_examples::{anthropic, listen};

#[tokio::main]
async fn main() -> std::io::Result<()> {
    let (listener, url) = listen(0).await?;
    println!("listening on {url}");
    axum::serve(listener, anthropic::app()).await
}
