//! The names that each framework's generated impl needs.

#[cfg(feature = "axum")]
pub mod axum {
    pub use ::axum::response::{IntoResponse, Response};

    #[inline]
    pub fn respond<E: crate::model::ApiError>(error: E) -> Response {
        crate::report::Reply::new(&error).into_response()
    }
}

#[cfg(feature = "actix")]
pub mod actix {
    pub use actix_web::http::StatusCode;
    pub use actix_web::{Error, HttpResponse, ResponseError};

    pub use crate::server::actix::ActixError;
    pub use crate::server::actix::encode::{error_response, status_code};

    #[diagnostic::do_not_recommend]
    impl crate::__private::StatusField for StatusCode {
        fn number(&self) -> u16 {
            self.as_u16()
        }
    }
}

#[cfg(feature = "utoipa")]
pub mod utoipa {
    pub use utoipa::IntoResponses;
    use utoipa::openapi::{RefOr, Response};

    use crate::__private::{Shape, ShapeOf};

    pub type Responses = std::collections::BTreeMap<String, RefOr<Response>>;

    pub fn responses(catalog: &crate::model::Catalog) -> Responses {
        crate::contract::utoipa::of_a_type(catalog)
    }

    impl<T: utoipa::ToSchema + ?Sized> ShapeOf<T> {
        pub fn __by_utoipa(self) -> Self {
            self.or(Shape::Foreign(
                std::any::type_name::<T>(),
                crate::contract::utoipa::schema_of::<T>,
            ))
        }
    }
}

#[cfg(feature = "aide")]
pub mod aide {
    pub use aide::OperationOutput;
    pub use aide::generate::GenContext;
    pub use aide::openapi::Operation;

    pub use aide::openapi::Response;

    use crate::__private::{Shape, ShapeOf};

    impl<T: schemars::JsonSchema + ?Sized> ShapeOf<T> {
        pub fn __by_schemars(self) -> Self {
            self.or(Shape::Foreign(
                std::any::type_name::<T>(),
                crate::contract::aide::schema_of::<T>,
            ))
        }
    }

    pub fn one_response(catalog: &crate::model::Catalog) -> Option<Response> {
        crate::contract::aide::one_response(catalog)
    }

    pub type Inferred = Vec<(Option<u16>, aide::openapi::Response)>;

    pub fn infer(operation: &mut Operation, catalog: &crate::model::Catalog) -> Inferred {
        crate::contract::aide::infer(operation, catalog)
    }
}

#[cfg(feature = "tonic-server")]
pub mod tonic {
    pub use tonic::Status;

    pub fn status(error: &dyn crate::model::ApiError) -> Status {
        crate::report::Reply::new(error).to_grpc_status()
    }
}
