//! Tells generated code whether a field's type is an `ApiError`, through a lint: dropping
//! `FOUND` raises `dropping_copy_types` for every other type.

use std::marker::PhantomData;

use crate::model::ApiError;

pub struct ApiErrorProbe<T: ?Sized>(PhantomData<T>);

impl<T: ApiError + ?Sized> ApiErrorProbe<T> {
    pub const FOUND: String = String::new();
}

pub trait NotApiError {
    const FOUND: bool = false;
}

impl<T: ?Sized> NotApiError for ApiErrorProbe<T> {}
