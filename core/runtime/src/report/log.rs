//! The `tracing` event of an error.

use std::cell::LazyCell;
use std::error::Error;

use http::{Method, StatusCode};
use tracing::field::{self, DisplayValue};
use tracing::{Level, Value};

use super::cause::Cause;
use super::summary::Summary;
use crate::encode::Resolved;
use crate::model::ApiError;
use crate::model::declared::LogLevel;
use crate::model::text::OneLine;

/// How an error went out.
#[derive(Debug, Clone, Copy)]
pub struct Delivery<'a> {
    /// The status that it left with.
    pub status: StatusCode,
    /// False for an error in a stream or inside another body.
    pub is_response: bool,
    /// The request's id.
    pub request_id: Option<&'a str>,
    /// The request's method.
    pub method: Option<&'a Method>,
    /// The pattern that matched.
    pub route: Option<&'a str>,
    /// The gRPC call's path.
    pub rpc: Option<&'a str>,
}

impl Delivery<'_> {
    /// For an error that belongs to no request.
    pub fn outside_a_request(status: StatusCode, is_response: bool) -> Self {
        Self { status, is_response, request_id: None, method: None, route: None, rpc: None }
    }
}

/// Logs an error that no layer has a part in. Nothing of it is copied unless something listens.
#[inline]
pub fn at_once(
    error: &dyn ApiError,
    resolved: &Resolved<'_>,
    left_out: &[String],
    request_id: Option<&str>,
    is_response: bool,
) {
    let level = resolved.log_level().unwrap_or_else(|| default_level(resolved.status, left_out));
    let summary = LazyCell::new(|| Summary::of(error, resolved, left_out));
    let delivery = Delivery::outside_a_request(resolved.status, is_response);
    write(level, || &summary, Delivery { request_id, ..delivery });
}

/// The level of an error that declares none.
fn default_level(status: StatusCode, left_out: &[String]) -> LogLevel {
    match status.as_u16() {
        500..600 => LogLevel::Error,
        _ if !left_out.is_empty() => LogLevel::Warn,
        400..500 => LogLevel::Info,
        _ => LogLevel::Debug,
    }
}

/// `summary` is asked only if something listens.
fn write<'a>(level: LogLevel, summary: impl Fn() -> &'a Summary, delivery: Delivery<'_>) {
    macro_rules! event {
        ($level:expr) => {
            tracing::event!(
                target: "apifault",
                $level,
                code = summary().code.as_deref(),
                internal_code = summary().internal_code.as_deref(),
                status = delivery.status.as_u16(),
                response = delivery.is_response,
                request_id = delivery.request_id,
                method = delivery.method.map(Method::as_str),
                route = delivery.route,
                rpc = delivery.rpc,
                grpc_code = summary().grpc_code,
                location = summary().location.as_deref(),
                error = ErrorField::new(&summary().cause, delivery.status).as_value(),
                left_out = (!summary().left_out.is_empty())
                    .then(|| field::display(OneLine(summary().left_out.join("; ")))),
                backtrace = summary().backtrace.as_deref(),
                "api error",
            )
        };
    }
    match level {
        LogLevel::Off => {}
        LogLevel::Debug => event!(Level::DEBUG),
        LogLevel::Info => event!(Level::INFO),
        LogLevel::Warn => event!(Level::WARN),
        LogLevel::Error => event!(Level::ERROR),
    }
}

/// Subscribers treat a `dyn Error` as an exception, and a client's mistake is none.
enum ErrorField<'a> {
    Exception(&'a (dyn Error + 'static)),
    Text(DisplayValue<&'a Cause>),
}

impl<'a> ErrorField<'a> {
    fn new(cause: &'a Cause, status: StatusCode) -> Self {
        if status.is_server_error() {
            Self::Exception(cause)
        } else {
            Self::Text(field::display(cause))
        }
    }

    fn as_value(&self) -> &dyn Value {
        match self {
            Self::Exception(error) => error,
            Self::Text(text) => text,
        }
    }
}

impl Summary {
    /// Writes the event.
    pub fn log(&self, delivery: Delivery<'_>) {
        let level = self.level.unwrap_or_else(|| default_level(delivery.status, &self.left_out));
        write(level, || self, delivery);
    }
}
