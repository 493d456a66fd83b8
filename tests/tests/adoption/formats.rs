//! Standard formats, with attributes and envelope constants only.

use apifault::envelope::{JsonApi, OpenAi, WithoutRetryHeader};
use apifault::{ApiError, Pointer};

use crate::Sent;

pub fn responses() -> Sent {
    [kubernetes(), aip_193(), openai(), json_api(), rfc_9457(), numeric()].concat()
}

fn kubernetes() -> Sent {
    envelope!(
        Kube = [
            ("status", Text("Failure")),
            ("code", Status),
            ("message", Message),
            ("reason", Code),
            ("details", Details)
        ]
    );

    #[derive(Debug, ApiError)]
    #[api(envelope = Kube, code_format = "PascalCase")]
    enum Error {
        #[api(status = 404, message = "No widget is called {name}.")]
        NotFound {
            #[api(detail)]
            name: &'static str,
            #[api(detail)]
            kind: &'static str,
        },
        #[api(status = 502, message = "{2}")]
        Upstream(#[api(status)] u16, #[api(code)] &'static str, &'static str),
    }
    vec![
        ("kube/missing", Error::NotFound { name: "w1", kind: "widgets" }.to_response()),
        (
            "kube/passthrough",
            Error::Upstream(409, "Conflict", "Someone else changed it.").to_response(),
        ),
    ]
}

pub const ERROR_INFO: apifault::envelope::Member = {
    use apifault::envelope::Member::{Code, Details, Object, Text};
    Object(&[
        ("@type", Text("type.googleapis.com/google.rpc.ErrorInfo")),
        ("reason", Code),
        ("domain", Text("shop.example")),
        ("metadata", Details),
    ])
};

fn aip_193() -> Sent {
    envelope!(
        Rpc = [(
            "error",
            Object(&[
                ("code", Status),
                ("message", Message),
                ("status", Type),
                ("details", Array(&[ERROR_INFO]))
            ])
        )]
    );

    /// The shelf is full.
    #[derive(Debug, ApiError)]
    #[api(envelope = Rpc, code_format = "SCREAMING_SNAKE_CASE", status = 429, type = "RESOURCE_EXHAUSTED")]
    struct ShelfFull(#[api(detail = "shelf")] &'static str);

    vec![("aip193/one_detail", ShelfFull("a1").to_response())]
}

fn openai() -> Sent {
    envelope!(
        NoCode = [(
            "error",
            Object(&[
                ("message", Message),
                ("type", Type),
                ("param", OrNull(&ParamPath)),
                ("code", Null)
            ])
        )]
    );

    #[derive(Debug, ApiError)]
    #[api(envelope = WithoutRetryHeader<OpenAi>, type = "invalid_request_error")]
    enum Error {
        /// That key is unknown.
        #[api(status = 401)]
        InvalidApiKey,
        /// Unknown role.
        #[api(status = 400, envelope = NoCode)]
        UnknownRole(#[api(param)] Pointer),
    }
    let role = Pointer::root().join("messages").join(0).join("role");
    vec![
        ("openai/null_param", Error::InvalidApiKey.to_response()),
        ("openai/null_code", Error::UnknownRole(role).to_response()),
    ]
}

fn json_api() -> Sent {
    #[derive(Debug, ApiError)]
    #[api(envelope = WithoutRetryHeader<JsonApi>)]
    enum Error {
        #[api(status = 422)]
        TooShort(#[api(param)] &'static str),
        #[api(status = 404)]
        Absent,
    }
    vec![
        ("jsonapi/pointer", Error::TooShort("/data/attributes/name").to_response()),
        ("jsonapi/no_pointer", Error::Absent.to_response()),
    ]
}

fn rfc_9457() -> Sent {
    envelope!(
        Extended = [
            ("type", ProblemType),
            ("title", ProblemTitle),
            ("status", Status),
            ("detail", Message),
            ("", FlatDetails)
        ],
        const CONTENT_TYPE: &str = "application/problem+json";
    );

    #[derive(Debug, ApiError)]
    #[api(envelope = Extended)]
    enum Error {
        /// Not enough funds
        #[api(
            status = 403,
            docs_url = "https://pay.example/p/funds",
            message = "You have {balance}."
        )]
        OutOfFunds {
            #[api(detail)]
            balance: u32,
        },
    }
    vec![("rfc9457/extension", Error::OutOfFunds { balance: 30 }.to_response())]
}

fn numeric() -> Sent {
    envelope!(Numeric = [("code", CodeNumber), ("message", Message)]);

    #[derive(Debug, ApiError)]
    #[api(envelope = Numeric, code = "40417", status = 404)]
    struct NoSuchChannel;

    vec![("numeric/code", NoSuchChannel.to_response())]
}
