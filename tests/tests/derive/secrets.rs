use std::io;

use apifault::{ApiError, Embedded, ProviderError, Reply};
use apifault_examples::anthropic::Anthropic;
use apifault_tests::{in_each_envelope, logs};

const SECRET: &str = "hunter2";

#[derive(Debug, thiserror::Error, ApiError)]
#[api(expose)]
enum Inner {
    /// Public words.
    ///
    /// A note about hunter2.
    #[error("password {password}")]
    #[api(status = 500)]
    Database { password: &'static str, source: io::Error },
    #[error("taken")]
    #[api(status = 409, retry_after = "1s", header("x-fixed", "1"))]
    Taken,
    /// About hunter2.
    #[error("row {0}")]
    #[api(code = "hunter2_row_lock", public_as = Taken)]
    Hunter2(&'static str, #[source] io::Error),
}

#[derive(Debug, thiserror::Error, ApiError)]
enum Outer {
    #[error("while using {context}")]
    Wrapped {
        #[api(transparent)]
        source: Inner,
        context: &'static str,
    },
}

#[test]
fn a_secret_reaches_no_body_and_no_header() {
    let inner = || {
        let source = || io::Error::other(SECRET);
        [Inner::Database { password: SECRET, source: source() }, Inner::Hunter2(SECRET, source())]
    };
    let wrapped = inner().map(|source| Outer::Wrapped { source, context: SECRET });
    let inner = inner();
    for error in [&inner[0] as &dyn ApiError, &inner[1], &wrapped[0], &wrapped[1]] {
        assert!(format!("{error:?}").contains(SECRET));
        let replies = in_each_envelope(Reply::new(error)).map(|(reply, _)| reply);
        let responses = replies.into_iter().chain([Reply::new(error).envelope::<Anthropic>()]);
        let mut outputs: Vec<_> =
            responses.map(|reply| format!("{:?}", reply.to_response())).collect();
        outputs.push(format!(
            "{:?} {:?}",
            Embedded::new(error),
            ProviderError::from_error("p", error)
        ));
        for output in outputs {
            assert!(!output.to_lowercase().contains(SECRET), "{output}");
        }
    }
}

#[test]
fn an_internal_variant_is_sent_as_its_public_one_and_logged_as_itself() {
    logs::start();
    let error = Inner::Hunter2(SECRET, io::Error::other("root"));
    let response = Reply::new(&error).request_id("internal-variant").to_response();
    let public = Reply::new(&Inner::Taken).request_id("public-variant").to_response();
    assert_eq!(
        (response.status(), error.code(), error.retry()),
        (public.status(), "taken", Inner::Taken.retry())
    );
    assert!(response.headers().keys().eq(public.headers().keys()));
    assert_eq!(error.message(), "Taken");

    let event = logs::only("request_id", "internal-variant");
    assert_eq!(
        [&event["code"], &event["internal_code"], &event["error"]],
        ["taken", "hunter2_row_lock", "row hunter2: root"]
    );
    assert!(Inner::catalog().get("hunter2_row_lock").is_none());
}
