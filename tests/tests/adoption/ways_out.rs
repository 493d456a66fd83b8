//! The responses that need some code besides. Their types stay derived, and so in the catalog.

use std::io;
use std::time::Duration;

use apifault::{ApiError, Reply};
use bytes::Bytes;
use http::{Response, StatusCode};
use serde_json::{Value, json};

use crate::Sent;
use crate::formats::ERROR_INFO;
use crate::services::{Iceberg, Meilisearch, OnlyText, Timed};

pub fn responses() -> Sent {
    vec![
        ("meilisearch/code_from_errno", a_field_type_chooses_the_code()),
        ("tensorzero/last_attempt_status", a_constructor_fills_the_status()),
        ("lakekeeper/free_form", a_constructor_chooses_the_details()),
        ("mas/chain", a_constructor_lists_the_sources()),
        ("qdrant/not_modified", a_reply_sends_a_redirect_status()),
        ("mas/inactive", a_reply_sends_a_success()),
        ("aip193/two_details", a_member_is_computed()),
    ]
}

fn a_field_type_chooses_the_code() -> Response<Bytes> {
    #[derive(Debug, thiserror::Error)]
    #[error(transparent)]
    struct Coded(io::Error);

    impl AsRef<str> for Coded {
        fn as_ref(&self) -> &str {
            if self.0.kind() == io::ErrorKind::StorageFull { "disk_full" } else { "" }
        }
    }

    #[derive(Debug, ApiError)]
    #[api(envelope = Meilisearch, docs_url = "https://docs.example/errors#{code}")]
    #[api(status = 500, type = "system", message = "{0}")]
    struct IoError(#[api(code)] Coded);

    IoError(Coded(io::Error::new(io::ErrorKind::StorageFull, "volume is full"))).to_response()
}

fn a_constructor_fills_the_status() -> Response<Bytes> {
    #[derive(Debug, thiserror::Error, ApiError)]
    #[api(envelope = OnlyText)]
    enum Error {
        #[error("slow down")]
        #[api(status = 429)]
        Limited,
        #[error("{} attempts failed", .0.len())]
        #[api(status = 502, expose)]
        AllFailed(Vec<Self>, #[api(status)] Option<StatusCode>),
    }
    let attempts = vec![Error::Limited, Error::Limited];
    let last = attempts.last().map(Error::status);
    Error::AllFailed(attempts, last).to_response()
}

fn a_constructor_chooses_the_details() -> Response<Bytes> {
    #[derive(Debug, ApiError)]
    #[api(envelope = Iceberg, status = 500, message = "{2}")]
    struct Error(
        #[api(status)] u16,
        #[api(type)] &'static str,
        &'static str,
        #[api(details)] Vec<String>,
    );

    let new = |status, kind, text, context: Vec<String>, id| {
        let context = context.into_iter().filter(|_| status < 500);
        Error(status, kind, text, context.chain([format!("Ref: {id:04}")]).collect())
    };
    new(503, "StoreDown", "The store did not answer.", vec!["while loading".into()], 2)
        .to_response()
}

fn a_constructor_lists_the_sources() -> Response<Bytes> {
    envelope!(Listed = [("errors", Details)]);

    #[derive(Debug, ApiError)]
    #[api(envelope = Listed, status = 404)]
    struct NotFound(#[api(details)] Vec<Value>);

    let error = anyhow::anyhow!("no such row").context("cannot load user");
    NotFound(error.chain().map(|source| json!({ "title": source.to_string() })).collect())
        .to_response()
}

fn a_reply_sends_a_redirect_status() -> Response<Bytes> {
    /// Nothing changed.
    #[derive(Debug, ApiError)]
    #[api(status = 412)]
    struct Unchanged;

    Reply::new(&Timed(Unchanged, 0.25)).status(StatusCode::NOT_MODIFIED).to_response()
}

fn a_reply_sends_a_success() -> Response<Bytes> {
    envelope!(Inactive = [("active", Bool(false))]);

    #[derive(Debug, ApiError)]
    #[api(envelope = Inactive, status = 401)]
    struct TokenExpired;

    Reply::new(&TokenExpired).status(StatusCode::OK).to_response()
}

fn a_member_is_computed() -> Response<Bytes> {
    fn retry_info(error: &dyn ApiError) -> Option<Value> {
        let delay = format!("{}s", error.retry().wait()?.as_secs_f64());
        Some(json!({ "@type": "type.googleapis.com/google.rpc.RetryInfo", "retryDelay": delay }))
    }
    envelope!(
        Rpc = [(
            "error",
            Object(&[
                ("code", Status),
                ("message", Message),
                ("status", Type),
                ("details", Array(&[ERROR_INFO, Computed(retry_info)]))
            ])
        )]
    );

    /// The shelf is full.
    #[derive(Debug, ApiError)]
    #[api(envelope = Rpc, code = "SHELF_FULL", status = 429, type = "RESOURCE_EXHAUSTED")]
    struct ShelfFull(#[api(detail = "shelf")] &'static str, #[api(retry_after)] Duration);

    ShelfFull("a1", Duration::from_secs(3)).to_response()
}
