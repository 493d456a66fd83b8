//! What a request asks for, as far as that can serve as a label in logs and metrics.

use std::ops::Deref;

use http::Method;

pub(crate) struct Target {
    pub(crate) method: Method,
    /// The pattern that matched, if the framework has told it.
    pub(crate) route: Option<Route>,
    /// Before routing, actix-web tells the first pattern that fits, whatever its guards say.
    pub(crate) is_route_a_guess: bool,
    /// Boxed, so that other requests are smaller to move.
    pub(crate) grpc_call: Option<Box<GrpcCall>>,
}

/// A pattern as the framework has given it, which spares a copy.
pub(crate) enum Route {
    #[cfg(feature = "actix")]
    Actix(String),
    #[cfg(feature = "axum")]
    Axum(axum::extract::MatchedPath),
    #[cfg(feature = "axum07")]
    Axum07(axum07::extract::MatchedPath),
}

impl Deref for Route {
    type Target = str;

    fn deref(&self) -> &str {
        match *self {
            #[cfg(feature = "actix")]
            Self::Actix(ref pattern) => pattern,
            #[cfg(feature = "axum")]
            Self::Axum(ref path) => path.as_str(),
            #[cfg(feature = "axum07")]
            Self::Axum07(ref path) => path.as_str(),
        }
    }
}

impl Target {
    /// A guess that has no parameters is the request's very path, and so cannot mislead.
    pub(super) fn certain_route(&self) -> Option<&str> {
        self.route.as_deref().filter(|route| !(self.is_route_a_guess && route.contains(['{', '*'])))
    }
}

/// A request whose errors are sent as gRPC statuses.
#[cfg_attr(not(feature = "tonic-server"), expect(dead_code, reason = "no request is a call"))]
pub(crate) struct GrpcCall {
    pub(crate) service: String,
    /// `/package.Service/Method`, as the caller has written it.
    pub(crate) path: String,
    /// Only the caller says that this is a call, and a REST route may be answering it. An error
    /// then keeps its HTTP status, where gRPC has a 200.
    pub(crate) keeps_http_status: bool,
    /// That server sends a middleware's `Status` to any caller, with or without a layer.
    pub(crate) is_on_tonics_server: bool,
    #[cfg(feature = "tonic-server")]
    pub(crate) served: std::sync::Arc<super::ServedRpcs>,
}

/// On a status that was made in place of an HTTP response. A fallback makes one for any path, so it
/// does not show that the RPC is served.
#[cfg(feature = "tonic-server")]
#[derive(Clone)]
pub(crate) struct FromAnHttpHandler;
