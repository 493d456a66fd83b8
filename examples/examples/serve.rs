//! Serves one of the four services on loopback. Its log goes to standard error.

use anyhow::bail;
use apifault_examples::Service;

mod common;

const USAGE: &str = "usage: serve <babysea|beatra|bluefly|queue> [--port N]";

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let (service, port) = match &*arguments.iter().map(String::as_str).collect::<Vec<_>>() {
        [service] if !service.starts_with('-') => (*service, "3000"),
        [service, "--port", port] | ["--port", port, service] => (*service, *port),
        _ => bail!(USAGE),
    };
    let service: Service = service.parse()?;
    let (listener, _logging) = common::start(port).await?;
    Ok(axum::serve(listener, service.app()).await?)
}
