//! The `on_error` hook.

use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use apifault_runtime::interop::log::{Cause, Delivery, Summary};
use http::{Method, StatusCode};

use super::RequestId;

pub(super) type Hook = dyn Fn(&ErrorEvent<'_>) + Send + Sync;

/// An error that was sent, as given to the `on_error` hook.
///
/// ```
/// let layer = apifault::layer::ErrorLayer::new().on_error(|event| {
///     if event.status().is_server_error() {
///         let place = event.location().unwrap_or("an unknown place");
///         eprintln!("{} at {place}: {}", event.code(), event.cause());
///     }
/// });
/// ```
///
/// # Responses that are never sent
///
/// A response that is made and then discarded is not reported, unless the request ends in the same status,
/// as when a middleware builds the response anew. So that no cause is lost, it is still logged, with
/// `response = false`, in three cases: the request ends in another 5xx or a 408; it is a 5xx and the request
/// is dropped; or an inner layer has sent it. A request keeps its last 16 such responses.
///
/// # Errors that are made outside a request
///
/// In a process that has a layer, a gRPC status or a framework's response that is made outside any request
/// is logged as it leaves a layer, or else when it is dropped. A response from `to_response()` is logged at
/// once, without an id, and reaches the hook if it meets a layer.
#[derive(Debug, Clone, Copy)]
pub struct ErrorEvent<'a> {
    code: &'a str,
    internal_code: Option<&'a str>,
    status: StatusCode,
    request_id: &'a str,
    method: &'a Method,
    route: Option<&'a str>,
    rpc: Option<&'a str>,
    grpc_code: Option<&'static str>,
    is_response: bool,
    cause: &'a Cause,
    location: Option<&'a str>,
}

impl<'a> ErrorEvent<'a> {
    /// The public code.
    #[must_use]
    pub fn code(&self) -> &'a str {
        self.code
    }

    /// The code of a `public_as` variant.
    #[must_use]
    pub fn internal_code(&self) -> Option<&'a str> {
        self.internal_code
    }

    /// The status that the response left with, or else the error's own.
    #[must_use]
    pub fn status(&self) -> StatusCode {
        self.status
    }

    /// The request's id.
    #[must_use]
    pub fn request_id(&self) -> &'a str {
        self.request_id
    }

    /// The request's method.
    #[must_use]
    pub fn method(&self) -> &'a Method {
        self.method
    }

    /// The pattern of the route that matched, such as `/items/{id}`, if the framework has told it.
    ///
    /// actix-web tells the route for certain only with a response. Before that it names the first pattern
    /// that fits, whatever its guards say. So a panic, a middleware's `Err` or a dropped request has a route
    /// only if that pattern has no parameters, or if the layer wraps the resource itself. An error that a
    /// handler embeds in its own body has the first pattern that fits.
    #[must_use]
    pub fn route(&self) -> Option<&'a str> {
        self.route
    }

    /// The path of a gRPC call, such as `/shop.Orders/Place`, once the service is known to serve it.
    ///
    /// tonic does not tell a layer which paths it serves. So an RPC is named once a route spells it out, or
    /// once it has succeeded. A layer names up to 2,048 RPCs in this way, of up to 256 bytes each.
    ///
    /// An RPC is also named once it has failed with an error that is logged, up to 256 RPCs for each gRPC
    /// code. The error of an HTTP handler, such as a fallback, does not count. Nor does what an interceptor
    /// commonly says to any path: `UNIMPLEMENTED`, `UNAUTHENTICATED`, `PERMISSION_DENIED`,
    /// `RESOURCE_EXHAUSTED` or `INVALID_ARGUMENT`.
    #[must_use]
    pub fn rpc(&self) -> Option<&'a str> {
        self.rpc
    }

    /// The gRPC code, such as `NOT_FOUND`, of an error that was sent as a gRPC status.
    #[must_use]
    pub fn grpc_code(&self) -> Option<&'static str> {
        self.grpc_code
    }

    /// Why the error happened. It is internal: do not send it to a caller.
    ///
    /// This is a copy of the error's texts, so it cannot be downcast. Its `Display` is the log's
    /// `error` field, and its `Debug` starts with the variant's name. For a 5xx it has the error's
    /// sources too.
    #[must_use]
    pub fn cause(&self) -> &'a (dyn Error + Send + Sync + 'static) {
        self.cause
    }

    /// Where the error was raised, from a [`Located`](crate::Located) or a `location` field.
    #[must_use]
    pub fn location(&self) -> Option<&'a str> {
        self.location
    }

    /// False for an error that went into a stream or into another body.
    #[must_use]
    pub fn is_response(&self) -> bool {
        self.is_response
    }
}

impl RequestId {
    /// Calls this layer's hook, unless a layer further out has the same one and will call it.
    pub(super) fn call_hook(&self, summary: &Summary, delivery: Delivery<'_>) {
        let (Some(hook), Some(code)) = (&self.settings().hook, &summary.code) else { return };
        let will_call_it = |outer: &Self| {
            outer.settings().hook.as_ref().is_some_and(|other| Arc::ptr_eq(other, hook))
                && (!delivery.is_response || outer.is_waiting())
        };
        if self.outer_layers().any(will_call_it) {
            return;
        }
        let event = ErrorEvent {
            code,
            internal_code: summary.internal_code.as_deref(),
            status: delivery.status,
            request_id: delivery.request_id.unwrap_or(self.as_str()),
            method: self.method(),
            route: delivery.route,
            rpc: delivery.rpc,
            grpc_code: summary.grpc_code,
            is_response: delivery.is_response,
            cause: &summary.cause,
            location: summary.location.as_deref(),
        };
        if catch_unwind(AssertUnwindSafe(|| hook(&event))).is_err() {
            tracing::error!(target: "apifault::hook", error = "the `on_error` hook panicked");
        }
    }
}
