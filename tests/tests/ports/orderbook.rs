//! vrmiguel/orderbook: three variants, and actix-web's default response.

mod before {
    use actix_web::ResponseError;
    use actix_web::http::StatusCode;

    #[derive(Debug, thiserror::Error)]
    pub enum Error {
        #[error("the server failed: {0}")]
        Server(#[from] actix_web::Error),
        #[error("the disk failed: {0}")]
        Disk(#[from] std::io::Error),
        #[error("no such order")]
        NoOrder,
    }

    impl ResponseError for Error {
        fn status_code(&self) -> StatusCode {
            match self {
                Self::NoOrder => StatusCode::NOT_FOUND,
                _ => StatusCode::INTERNAL_SERVER_ERROR,
            }
        }
    }
}

mod after {
    use apifault::envelope::PlainText;

    #[derive(Debug, thiserror::Error, apifault::ApiError)]
    #[api(actix(response_error), envelope = PlainText, status = 500, expose = "all")]
    pub enum Error {
        #[error("the server failed: {0}")]
        Server(#[from] actix_web::Error),
        #[error("the disk failed: {0}")]
        Disk(#[from] std::io::Error),
        #[error("no such order")]
        #[api(status = 404)]
        NoOrder,
    }
}

#[test]
fn the_port_sends_the_same() {
    assert_same_responses!(crate::by_actix, Server(crate::io().into()), Disk(crate::io()), NoOrder);
}
