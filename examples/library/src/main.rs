#[tokio::main]
async fn main() -> std::io::Result<()> {
    tracing_subscriber::fmt::init();
    let app = library::app().await;
    axum::serve(tokio::net::TcpListener::bind("127.0.0.1:3000").await?, app).await
}
