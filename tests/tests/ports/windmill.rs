//! windmill-labs/windmill: `Display` as `text/plain` without a charset, which needs an `Envelope` impl.

use crate::text;

mod before {
    use axum::response::{IntoResponse, Response};
    use http::StatusCode;

    #[derive(Debug, thiserror::Error)]
    pub enum Error {
        #[error("bad id: {0}")]
        Id(String),
        #[error("bad settings: {0}")]
        Settings(String),
        #[error("no connection: {0}")]
        Connect(String),
        #[error("missing: {0}")]
        Missing(String),
        #[error("not signed in: {0}")]
        SignIn(String),
        #[error("denied: {0}")]
        Denied(String),
        #[error("only an admin may: {0}")]
        Admin(String),
        #[error("the job failed: {0}")]
        Job(String),
        #[error("the disk failed: {0}")]
        Disk(#[from] std::io::Error),
        #[error("the query failed: {0}")]
        Query(String),
        #[error("bad request: {0}")]
        Request(String),
        #[error("over the quota: {0}")]
        Quota(String),
        #[error("internal: {0}")]
        Internal(String),
        #[error("bad hex: {0}")]
        Hex(String),
        #[error("the upgrade failed: {0}")]
        Upgrade(String),
        #[error("exit status {0}")]
        Exit(i32),
        #[error(transparent)]
        Other(#[from] anyhow::Error),
        #[error("the script threw: {0}")]
        Script(String),
        #[error("the model failed: {0}")]
        Model(String),
        #[error("done already: {0}")]
        Done(String),
    }

    impl IntoResponse for Error {
        fn into_response(self) -> Response {
            let status = match self {
                Self::Missing(_) => StatusCode::NOT_FOUND,
                Self::SignIn(_) => StatusCode::UNAUTHORIZED,
                Self::Admin(_) => StatusCode::FORBIDDEN,
                Self::Query(_) | Self::Request(_) | Self::Quota(_) | Self::Model(_) => {
                    StatusCode::BAD_REQUEST
                }
                _ => StatusCode::INTERNAL_SERVER_ERROR,
            };
            if status == StatusCode::NOT_FOUND {
                tracing::warn!("{self}");
            } else {
                tracing::error!(error = ?self, "{self}");
            }
            (status, [("content-type", "text/plain")], self.to_string()).into_response()
        }
    }
}

mod after {
    use apifault::envelope::{Envelope, Members};

    #[derive(Debug, thiserror::Error, apifault::ApiError)]
    #[api(axum, envelope = BareText, status = 500, expose = "all", log = "error")]
    pub enum Error {
        #[error("bad id: {0}")]
        Id(String),
        #[error("bad settings: {0}")]
        Settings(String),
        #[error("no connection: {0}")]
        Connect(String),
        #[error("missing: {0}")]
        #[api(status = 404, log = "warn")]
        Missing(String),
        #[error("not signed in: {0}")]
        #[api(status = 401)]
        SignIn(String),
        #[error("denied: {0}")]
        Denied(String),
        #[error("only an admin may: {0}")]
        #[api(status = 403)]
        Admin(String),
        #[error("the job failed: {0}")]
        Job(String),
        #[error("the disk failed: {0}")]
        Disk(#[from] std::io::Error),
        #[error("the query failed: {0}")]
        #[api(status = 400)]
        Query(String),
        #[error("bad request: {0}")]
        #[api(status = 400)]
        Request(String),
        #[error("over the quota: {0}")]
        #[api(status = 400)]
        Quota(String),
        #[error("internal: {0}")]
        Internal(String),
        #[error("bad hex: {0}")]
        Hex(String),
        #[error("the upgrade failed: {0}")]
        Upgrade(String),
        #[error("exit status {0}")]
        Exit(i32),
        #[error(transparent)]
        Other(#[from] anyhow::Error),
        #[error("the script threw: {0}")]
        Script(String),
        #[error("the model failed: {0}")]
        #[api(status = 400)]
        Model(String),
        #[error("done already: {0}")]
        Done(String),
    }

    struct BareText;

    impl Envelope for BareText {
        const BODY: Members = &[];
        const PLAIN_TEXT: bool = true;
        const CONTENT_TYPE: &str = "text/plain";
        const SHOULD_RETRY_HEADER: bool = false;
    }
}

#[test]
fn the_port_sends_the_same() {
    assert_same_responses!(
        crate::by_axum,
        Disk(crate::io()),
        Exit(3),
        Other(anyhow::anyhow!("odd")),
        Id(text()),
        Settings(text()),
        Connect(text()),
        Missing(text()),
        SignIn(text()),
        Denied(text()),
        Admin(text()),
        Job(text()),
        Query(text()),
        Request(text()),
        Quota(text()),
        Internal(text()),
        Hex(text()),
        Upgrade(text()),
        Script(text()),
        Model(text()),
        Done(text())
    );
}
