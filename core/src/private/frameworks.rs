//! The names that each framework's generated impl needs.

#[cfg(feature = "axum")]
pub mod axum {
    pub use ::axum::response::{IntoResponse, Response};

    #[inline]
    pub fn respond(error: &dyn crate::model::ApiError) -> Response {
        crate::report::Reply::new(error).into_response()
    }
}

#[cfg(feature = "actix")]
pub mod actix {
    pub use actix_web::Error;

    pub use crate::server::actix::ActixError;

    #[diagnostic::do_not_recommend]
    impl crate::__private::StatusField for actix_web::http::StatusCode {
        fn number(&self) -> u16 {
            self.as_u16()
        }
    }
}

#[cfg(feature = "utoipa")]
pub mod utoipa {
    pub use utoipa::IntoResponses;
    use utoipa::openapi::{RefOr, Response};

    pub use crate::contract::utoipa::responses;

    pub type Responses = std::collections::BTreeMap<String, RefOr<Response>>;
}

#[cfg(feature = "aide")]
pub mod aide {
    pub use aide::OperationOutput;
    pub use aide::generate::GenContext;
    pub use aide::openapi::Operation;

    pub type Inferred = Vec<(Option<u16>, aide::openapi::Response)>;

    pub fn infer(operation: &mut Operation, catalog: &crate::model::Catalog) -> Inferred {
        crate::contract::aide::infer(operation, catalog)
    }
}
