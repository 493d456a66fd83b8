pub mod contract;
pub mod error;

use std::time::Duration;

use apifault::layer::ErrorLayer;
use axum::extract::{Path, State};
use axum::http::HeaderMap;
use axum::routing::{get, post};
use axum::{Json, Router};
use sqlx::sqlite::{SqlitePool, SqlitePoolOptions};

use crate::error::{AddError, LoansError, NoCard, QueryError, Result, ShowError};

#[apifault::utoipa::errors]
#[utoipa::path(get, path = "/loans", responses((status = 200, description = "Your loans.")))]
pub async fn loans(headers: HeaderMap) -> Result<&'static str, LoansError> {
    headers.get("authorization").filter(|card| *card == "Bearer demo").ok_or(NoCard)?;
    Ok("You have no loans.")
}

#[apifault::utoipa::errors]
#[utoipa::path(get, path = "/books/{id}", params(("id" = i64, Path)), responses((status = 200, description = "Its title.")))]
pub async fn show(
    State(pool): State<SqlitePool>,
    Path(id): Path<i64>,
) -> Result<String, ShowError> {
    let query = sqlx::query_scalar("SELECT title FROM books WHERE id = ?").bind(id);
    let title = query.fetch_optional(&pool).await?;
    Ok(title.ok_or(ShowError::NoBook { id })?)
}

#[apifault::utoipa::errors]
#[utoipa::path(post, path = "/books", request_body(content = String, content_type = "application/json"),
    responses((status = 200, description = "Its id.")))]
pub async fn add(
    State(pool): State<SqlitePool>,
    Json(title): Json<String>,
) -> Result<Json<i64>, AddError> {
    let query = sqlx::query("INSERT INTO books (title) VALUES (?)").bind(title);
    Ok(Json(query.execute(&pool).await?.last_insert_rowid()))
}

pub fn error_layer() -> ErrorLayer {
    ErrorLayer::new().plain_rejections(true)
}

pub async fn back_up(State(pool): State<SqlitePool>) -> Result<(), QueryError> {
    let connection = pool.acquire().await?;
    tokio::spawn(async {
        tokio::time::sleep(Duration::from_secs(3)).await;
        drop(connection);
    });
    Ok(())
}

pub async fn app() -> Router {
    // This database lives in its one connection, which therefore must never be closed.
    let options = SqlitePoolOptions::new().max_connections(1).idle_timeout(None).max_lifetime(None);
    let options = options.acquire_timeout(Duration::from_secs(1));
    let pool = options.connect("sqlite::memory:").await.expect("SQLite is built in");
    let table = "CREATE TABLE books (id INTEGER PRIMARY KEY, title TEXT NOT NULL UNIQUE)";
    sqlx::query(table).execute(&pool).await.expect("the database is new");
    Router::new()
        .route("/loans", get(loans))
        .route("/books", post(add))
        .route("/books/{id}", get(show))
        .route("/backup", post(back_up))
        .layer(error_layer())
        .with_state(pool)
}
