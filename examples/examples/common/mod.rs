use std::io::IsTerminal;

use anyhow::Context;
use apifault_examples::listen;
use tokio::net::TcpListener;
use tracing_appender::non_blocking::WorkerGuard;

/// Listens on loopback, says where, and logs to standard error for as long as the guard lives.
pub async fn start(port: &str) -> anyhow::Result<(TcpListener, WorkerGuard)> {
    let port = port.parse().with_context(|| format!("{port:?} is not a port from 0 to 65535"))?;
    let (listener, url) =
        listen(port).await.with_context(|| format!("cannot listen on port {port}"))?;
    println!("listening on {url}");
    // Lines are dropped if nobody reads them, so that a full pipe cannot stop the server.
    let (log, guard) = tracing_appender::non_blocking(std::io::stderr());
    tracing_subscriber::fmt().with_ansi(std::io::stderr().is_terminal()).with_writer(log).init();
    Ok((listener, guard))
}
