//! modrinth/labrinth: a code and `Display` in JSON, with codes that two variants share.

use crate::text;

mod before {
    use actix_web::http::StatusCode;
    use actix_web::{HttpResponse, ResponseError};

    #[derive(Debug, thiserror::Error)]
    pub enum Error {
        #[error("bad settings: {0}")]
        Settings(String),
        #[error("the file store failed: {0}")]
        Files(String),
        #[error("the database failed: {0}")]
        Database(String),
        #[error("the driver failed: {0}")]
        Driver(String),
        #[error("the feed failed: {0}")]
        Feed(String),
        #[error("bad JSON: {0}")]
        Json(String),
        #[error("bad token: {0}")]
        Token(String),
        #[error("the token lacks a scope: {0}")]
        Scope(String),
        #[error("bad input: {0}")]
        Input(String),
        #[error("a rule is broken: {0}")]
        Rule(String),
        #[error("the search failed: {0}")]
        Search(String),
        #[error("indexing failed: {0}")]
        Index(String),
        #[error("the counter failed: {0}")]
        Counts(String),
        #[error("bad signature: {0}")]
        Signature(String),
        #[error("the payout failed: {0}")]
        Payout(String),
        #[error("the chat hook failed: {0}")]
        Chat(String),
        #[error("bad id: {0}")]
        Id(String),
        #[error("bad picture: {0}")]
        Picture(String),
    }

    #[derive(serde::Serialize)]
    struct Body {
        error: &'static str,
        description: String,
    }

    impl ResponseError for Error {
        fn status_code(&self) -> StatusCode {
            match self {
                Self::Settings(_) => StatusCode::INTERNAL_SERVER_ERROR,
                Self::Files(_) => StatusCode::INTERNAL_SERVER_ERROR,
                Self::Database(_) => StatusCode::INTERNAL_SERVER_ERROR,
                Self::Driver(_) => StatusCode::INTERNAL_SERVER_ERROR,
                Self::Feed(_) => StatusCode::INTERNAL_SERVER_ERROR,
                Self::Json(_) => StatusCode::BAD_REQUEST,
                Self::Token(_) => StatusCode::UNAUTHORIZED,
                Self::Scope(_) => StatusCode::UNAUTHORIZED,
                Self::Input(_) => StatusCode::BAD_REQUEST,
                Self::Rule(_) => StatusCode::BAD_REQUEST,
                Self::Search(_) => StatusCode::INTERNAL_SERVER_ERROR,
                Self::Index(_) => StatusCode::INTERNAL_SERVER_ERROR,
                Self::Counts(_) => StatusCode::FAILED_DEPENDENCY,
                Self::Signature(_) => StatusCode::FORBIDDEN,
                Self::Payout(_) => StatusCode::FAILED_DEPENDENCY,
                Self::Chat(_) => StatusCode::FAILED_DEPENDENCY,
                Self::Id(_) => StatusCode::BAD_REQUEST,
                Self::Picture(_) => StatusCode::BAD_REQUEST,
            }
        }

        fn error_response(&self) -> HttpResponse {
            let error = match self {
                Self::Settings(_) => "settings_error",
                Self::Files(_) => "files_error",
                Self::Database(_) => "database_error",
                Self::Driver(_) => "database_error",
                Self::Feed(_) => "feed_error",
                Self::Json(_) => "json_error",
                Self::Token(_) => "unauthorized",
                Self::Scope(_) => "unauthorized",
                Self::Input(_) => "invalid_input",
                Self::Rule(_) => "invalid_input",
                Self::Search(_) => "search_error",
                Self::Index(_) => "index_error",
                Self::Counts(_) => "counts_error",
                Self::Signature(_) => "signature_error",
                Self::Payout(_) => "payout_error",
                Self::Chat(_) => "chat_error",
                Self::Id(_) => "id_error",
                Self::Picture(_) => "invalid_picture",
            };
            HttpResponse::build(self.status_code())
                .json(Body { error, description: self.to_string() })
        }
    }
}

mod after {

    #[derive(Debug, thiserror::Error, apifault::ApiError)]
    #[api(actix(response_error), body(error = code, description = message), expose = "all")]
    pub enum Error {
        #[error("bad settings: {0}")]
        #[api(code = "settings_error", status = 500)]
        Settings(String),
        #[error("the file store failed: {0}")]
        #[api(code = "files_error", status = 500)]
        Files(String),
        #[error("the database failed: {0}")]
        #[api(code = "database_error", status = 500)]
        Database(String),
        #[error("the driver failed: {0}")]
        #[api(same_as = Database)]
        Driver(String),
        #[error("the feed failed: {0}")]
        #[api(code = "feed_error", status = 500)]
        Feed(String),
        #[error("bad JSON: {0}")]
        #[api(code = "json_error", status = 400)]
        Json(String),
        #[error("bad token: {0}")]
        #[api(code = "unauthorized", status = 401)]
        Token(String),
        #[error("the token lacks a scope: {0}")]
        #[api(same_as = Token)]
        Scope(String),
        #[error("bad input: {0}")]
        #[api(code = "invalid_input", status = 400)]
        Input(String),
        #[error("a rule is broken: {0}")]
        #[api(same_as = Input)]
        Rule(String),
        #[error("the search failed: {0}")]
        #[api(code = "search_error", status = 500)]
        Search(String),
        #[error("indexing failed: {0}")]
        #[api(code = "index_error", status = 500)]
        Index(String),
        #[error("the counter failed: {0}")]
        #[api(code = "counts_error", status = 424)]
        Counts(String),
        #[error("bad signature: {0}")]
        #[api(code = "signature_error", status = 403)]
        Signature(String),
        #[error("the payout failed: {0}")]
        #[api(code = "payout_error", status = 424)]
        Payout(String),
        #[error("the chat hook failed: {0}")]
        #[api(code = "chat_error", status = 424)]
        Chat(String),
        #[error("bad id: {0}")]
        #[api(code = "id_error", status = 400)]
        Id(String),
        #[error("bad picture: {0}")]
        #[api(code = "invalid_picture", status = 400)]
        Picture(String),
    }
}

#[test]
fn the_port_sends_the_same() {
    assert_same_responses!(
        crate::by_actix,
        Settings(text()),
        Files(text()),
        Database(text()),
        Driver(text()),
        Feed(text()),
        Json(text()),
        Token(text()),
        Scope(text()),
        Input(text()),
        Rule(text()),
        Search(text()),
        Index(text()),
        Counts(text()),
        Signature(text()),
        Payout(text()),
        Chat(text()),
        Id(text()),
        Picture(text())
    );
}
