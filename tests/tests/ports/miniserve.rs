//! svenstaro/miniserve: plain text, a header, and an outer message with an inner error's status.

use crate::text;

mod before {
    use actix_web::http::{StatusCode, header};
    use actix_web::{HttpResponse, ResponseError};

    #[derive(Debug, thiserror::Error)]
    pub enum Error {
        #[error("{0}\nbecause {1}")]
        Disk(String, std::io::Error),
        #[error("the upload broke: {0}")]
        Upload(String),
        #[error("the file is there already")]
        Exists,
        #[error("bad path: {0}")]
        Path(String),
        #[error("a login is name:password")]
        LoginFormat,
        #[error("unknown hash: {0}")]
        HashName(String),
        #[error("a hash is hex digits")]
        HashDigits,
        #[error("the password is too long")]
        LongPassword,
        #[error("no right to write in: {0}")]
        ReadOnly(String),
        #[error("cannot read {0}\nbecause {1}")]
        Parse(String, String),
        #[error("cannot pack {0}\nbecause {1}")]
        Archive(String, Box<Error>),
        #[error("the packer stopped: {0}")]
        Packer(String),
        #[error("wrong name or password")]
        Login,
        #[error("bad request: {0}")]
        Request(String),
        #[error("nothing at: {0}")]
        NoRoute(String),
        #[error("name a folder to serve")]
        NoFolder,
        #[error("the folder is a link: {0}")]
        Link(String),
    }

    impl ResponseError for Error {
        fn status_code(&self) -> StatusCode {
            match self {
                Self::Archive(_, inner) => inner.status_code(),
                Self::NoRoute(_) => StatusCode::NOT_FOUND,
                Self::ReadOnly(_) => StatusCode::FORBIDDEN,
                Self::Login => StatusCode::UNAUTHORIZED,
                Self::Request(_) => StatusCode::BAD_REQUEST,
                _ => StatusCode::INTERNAL_SERVER_ERROR,
            }
        }

        fn error_response(&self) -> HttpResponse {
            tracing::error!("{self}");
            let mut builder = HttpResponse::build(self.status_code());
            if matches!(self, Self::Login) {
                builder.insert_header((header::WWW_AUTHENTICATE, "Basic realm=\"files\""));
            }
            builder.content_type("text/plain; charset=utf-8").body(self.to_string())
        }
    }
}

mod after {
    use apifault::{ApiError, envelope::PlainText};

    #[derive(Debug, thiserror::Error, apifault::ApiError)]
    #[api(actix(response_error), envelope = PlainText, status = 500, expose = "all")]
    pub enum Error {
        #[error("{0}\nbecause {1}")]
        Disk(String, std::io::Error),
        #[error("the upload broke: {0}")]
        Upload(String),
        #[error("the file is there already")]
        Exists,
        #[error("bad path: {0}")]
        Path(String),
        #[error("a login is name:password")]
        LoginFormat,
        #[error("unknown hash: {0}")]
        HashName(String),
        #[error("a hash is hex digits")]
        HashDigits,
        #[error("the password is too long")]
        LongPassword,
        #[error("no right to write in: {0}")]
        #[api(status = 403)]
        ReadOnly(String),
        #[error("cannot read {0}\nbecause {1}")]
        Parse(String, String),
        #[error("cannot pack {0}\nbecause {1}")]
        #[api(status_with = Self::inner_status)]
        Archive(String, Box<Error>),
        #[error("the packer stopped: {0}")]
        Packer(String),
        #[error("wrong name or password")]
        #[api(status = 401, header("www-authenticate", "Basic realm=\"files\""))]
        Login,
        #[error("bad request: {0}")]
        #[api(status = 400)]
        Request(String),
        #[error("nothing at: {0}")]
        #[api(status = 404)]
        NoRoute(String),
        #[error("name a folder to serve")]
        NoFolder,
        #[error("the folder is a link: {0}")]
        Link(String),
    }

    impl Error {
        fn inner_status(&self) -> u16 {
            if let Self::Archive(_, inner) = self { inner.status().as_u16() } else { 500 }
        }
    }
}

#[test]
fn the_port_sends_the_same() {
    assert_same_responses!(
        crate::by_actix,
        Disk(text(), crate::io()),
        Parse(text(), text()),
        Archive(text(), Box::new(ReadOnly(text()))),
        Archive(text(), Box::new(Exists)),
        Upload(text()),
        Exists,
        Path(text()),
        LoginFormat,
        HashName(text()),
        HashDigits,
        LongPassword,
        ReadOnly(text()),
        Packer(text()),
        Login,
        Request(text()),
        NoRoute(text()),
        NoFolder,
        Link(text())
    );
}
