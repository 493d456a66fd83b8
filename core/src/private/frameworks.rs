//! The names that each framework's generated impl needs.

#[cfg(feature = "axum")]
pub mod axum {
    pub use ::axum::response::{IntoResponse, Response};

    pub fn respond(error: &dyn apifault_runtime::ApiError) -> Response {
        crate::server::Reply::new(error).into_response()
    }
}

#[cfg(feature = "actix")]
pub mod actix {
    pub use actix_web::http::StatusCode;
    pub use actix_web::{Error, HttpResponse, ResponseError};

    pub use crate::server::actix::ActixError;
    pub use crate::server::actix::encode::{error_response, status_code};
}

#[cfg(feature = "utoipa")]
pub mod utoipa {
    pub use utoipa::IntoResponses;
    use utoipa::openapi::{RefOr, Response};

    pub type Responses = std::collections::BTreeMap<String, RefOr<Response>>;

    pub fn responses(catalog: &apifault_runtime::Catalog) -> Responses {
        crate::spec::utoipa::of_a_type(catalog)
    }
}

#[cfg(feature = "aide")]
pub mod aide {
    pub use aide::OperationOutput;
    pub use aide::generate::GenContext;
    pub use aide::openapi::Operation;

    pub use aide::openapi::Response;

    pub fn one_response(catalog: &apifault_runtime::Catalog) -> Option<Response> {
        crate::spec::aide::one_response(catalog)
    }

    pub type Inferred = Vec<(Option<u16>, aide::openapi::Response)>;

    pub fn infer(operation: &mut Operation, catalog: &apifault_runtime::Catalog) -> Inferred {
        crate::spec::aide::infer(operation, catalog)
    }
}

#[cfg(feature = "tonic-server")]
pub mod tonic {
    pub use tonic::Status;

    pub fn status(error: &dyn apifault_runtime::ApiError) -> Status {
        crate::server::Reply::new(error).to_grpc_status()
    }
}
