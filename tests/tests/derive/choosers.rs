//! `status_with`, `code_with`, `message_with` and `expose = "all"`.

use std::io::{self, ErrorKind};

use apifault::ApiError;
use apifault_tests::body_of;
use http::StatusCode;

#[derive(Debug, thiserror::Error, ApiError)]
#[api(body(code, message, status))]
enum Error {
    /// The file could not be read.
    #[error("reading failed")]
    #[api(status = 500, status_with = Self::io_status, code_with = io_code, message_with = Self::io_message)]
    Io(#[from] io::Error),
    #[error("hidden")]
    #[api(public_as = Io)]
    Hidden,
    #[error("{0}")]
    #[api(same_as = Io, message_with = Self::borrowed)]
    Twin(String),
}

impl Error {
    fn kind(&self) -> ErrorKind {
        if let Self::Io(error) = self { error.kind() } else { ErrorKind::NotFound }
    }

    fn io_status(&self) -> StatusCode {
        match self.kind() {
            ErrorKind::NotFound => StatusCode::NOT_FOUND,
            _ => StatusCode::OK,
        }
    }

    fn io_message(&self) -> String {
        format!("\"{}\"", self.kind())
    }

    fn borrowed(&self) -> &str {
        if let Self::Twin(text) = self { text } else { "" }
    }
}

fn io_code(error: &Error) -> &'static str {
    if error.kind() == ErrorKind::NotFound { "no_file" } else { "" }
}

#[test]
fn a_function_chooses_unless_its_answer_is_unfit() {
    let cases = [
        (Error::Io(ErrorKind::NotFound.into()), 404, "no_file", "\"entity not found\""),
        (Error::Io(ErrorKind::TimedOut.into()), 500, "io", "\"timed out\""),
        // The functions belong to their own variant.
        (Error::Hidden, 500, "io", "The file could not be read."),
        (Error::Twin("its own".into()), 500, "io", "its own"),
    ];
    for (error, status, code, message) in cases {
        assert_eq!(
            (error.status().as_u16(), error.code(), &*error.message()),
            (status, code, message)
        );
        assert_eq!(error.to_response().status(), status);
        assert_eq!(
            body_of(&error),
            serde_json::json!({ "code": code, "message": message, "status": status })
        );
    }
}

#[test]
fn the_catalog_marks_what_a_function_chooses_as_varying() {
    let entry = Error::catalog().get("io").unwrap();
    assert_eq!(entry.status(), 500);
    let reference = apifault::reference::Reference::new("Errors", Error::catalog()).to_markdown();
    assert!(reference.contains("The status and code may vary."), "{reference}");
}

#[derive(Debug, thiserror::Error, ApiError)]
#[api(status = 500, expose = "all")]
enum Exposed {
    /// Something went wrong.
    #[error("the database is down")]
    Database,
    #[error("the twin's text")]
    #[api(same_as = Database)]
    Twin,
    #[error("hunter2")]
    #[api(public_as = Database)]
    Secret,
    #[error("hunter2")]
    #[api(expose = false)]
    OptedOut,
}

#[test]
fn expose_all_reaches_every_variant_that_is_not_hidden() {
    assert_eq!(
        [Exposed::Database, Exposed::Twin, Exposed::Secret, Exposed::OptedOut]
            .map(|error| error.message().into_owned()),
        ["the database is down", "the twin's text", "Something went wrong.", "Opted out"]
    );
}

#[test]
fn a_twin_of_an_exposed_5xx_needs_its_own_expose() {
    #[derive(Debug, thiserror::Error, ApiError)]
    #[error("shown")]
    #[api(expose)]
    enum Error {
        #[api(status = 400)]
        Input,
        #[api(status = 500, expose)]
        Database,
        #[api(same_as = Database)]
        Without,
        #[api(same_as = Database, expose)]
        With,
    }
    assert_eq!(
        [Error::Input, Error::Database, Error::Without, Error::With]
            .map(|error| error.message().into_owned()),
        ["shown", "shown", "Database", "shown"]
    );
}
