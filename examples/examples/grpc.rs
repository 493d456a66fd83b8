//! Serves BabySea's errors over gRPC on loopback. Its log goes to standard error.

use anyhow::bail;
use apifault_examples::babysea;

mod common;

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let port = match &*arguments {
        [] => "50051",
        [flag, port] if flag == "--port" => port,
        _ => bail!("usage: grpc [--port N]"),
    };
    let (listener, _logging) = common::start(port).await?;
    Ok(babysea::grpc::serve(listener).await?)
}
