//! An actix-web server on a free loopback port. Try `/orders/1`, `/orders/2` and `/orders/x`.

use actix_web::{App, HttpServer, web};
use apifault::ApiError;
use apifault::layer::ErrorLayer;

#[derive(Debug, ApiError)]
#[api(actix)]
enum OrderError {
    #[api(status = 404, message = "No order has the id {id}.")]
    OrderNotFound {
        #[api(detail)]
        id: u64,
    },
}

async fn show(id: web::Path<u64>) -> Result<&'static str, OrderError> {
    match id.into_inner() {
        1 => Ok("two anchors\n"),
        id => Err(OrderError::OrderNotFound { id }),
    }
}

#[actix_web::main]
async fn main() -> std::io::Result<()> {
    tracing_subscriber::fmt().with_writer(std::io::stderr).init();
    let app = || App::new().route("/orders/{id}", web::get().to(show)).wrap(ErrorLayer::new());
    let server = HttpServer::new(app).bind(("127.0.0.1", 0))?;
    println!("listening on http://{}", server.addrs()[0]);
    server.run().await
}
