//! The names that each framework's generated impl needs.

/// `$name` is that of the feature, the key and the dependency.
#[cfg(any(feature = "axum", feature = "axum07"))]
macro_rules! axum_version {
    ($name:ident) => {
        pub mod $name {
            pub use ::$name::response::{IntoResponse, Response};

            pub fn respond(error: &dyn apifault_runtime::ApiError) -> Response {
                crate::server::Reply::new(error).into_response()
            }
        }
    };
}

#[cfg(feature = "axum")]
axum_version!(axum);
#[cfg(feature = "axum07")]
axum_version!(axum07);

#[cfg(feature = "actix")]
pub mod actix {
    pub use actix_web::http::StatusCode;
    pub use actix_web::{Error, HttpResponse, ResponseError};

    pub use crate::server::actix::ActixError;
    pub use crate::server::actix::encode::{error_response, status_code};
}

#[cfg(any(feature = "utoipa", feature = "utoipa5"))]
macro_rules! utoipa_version {
    ($name:ident) => {
        pub mod $name {
            use ::$name::openapi::{RefOr, Response};
            pub use ::$name::{IntoResponses, Path};

            pub type Responses = std::collections::BTreeMap<String, RefOr<Response>>;

            pub fn responses(catalog: &apifault_runtime::Catalog) -> Responses {
                crate::spec::$name::of_a_type(catalog)
            }

            pub fn of_a_handler(
                written: Responses,
                catalogs: &[apifault_runtime::Catalog],
            ) -> Responses {
                crate::spec::$name::of_a_handler(written, catalogs)
            }
        }
    };
}

#[cfg(feature = "utoipa")]
utoipa_version!(utoipa);
#[cfg(feature = "utoipa5")]
utoipa_version!(utoipa5);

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
