//! Serves one of the four services on loopback. Its log goes to standard error.

use std::io::IsTerminal;

use anyhow::{Context, bail};
use apifault_examples::{Service, listen};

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
    let port = port.parse().with_context(|| format!("{port:?} is not a port from 0 to 65535"))?;

    let (listener, url) =
        listen(port).await.with_context(|| format!("cannot listen on port {port}"))?;
    println!("listening on {url}");
    // Lines are dropped if nobody reads them, so that a full pipe cannot stop the server.
    let (log, _writing) = tracing_appender::non_blocking(std::io::stderr());
    tracing_subscriber::fmt().with_ansi(std::io::stderr().is_terminal()).with_writer(log).init();
    Ok(axum::serve(listener, service.app()).await?)
}
