//! What a request asks for, as far as that can serve as a label in logs and metrics.

use std::collections::BTreeSet;
use std::sync::{PoisonError, RwLock};

use http::Method;

pub(crate) struct Target {
    pub(crate) method: Method,
    /// The pattern that matched, if the framework has told it.
    pub(crate) route: Option<String>,
    /// Before routing, actix-web tells the first pattern that fits, whatever its guards say.
    pub(crate) is_route_a_guess: bool,
    pub(crate) grpc_call: Option<GrpcCall>,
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
}

/// On a status that was made in place of an HTTP response. A fallback makes one for any path, so it
/// does not show that the RPC is served.
#[cfg(feature = "tonic-server")]
#[derive(Clone)]
pub(crate) struct FromAnHttpHandler;

/// The RPCs that this process is known to serve. tonic's router does not tell a layer what has
/// matched, and a path that a caller has made up must not become a label.
static SERVED: RwLock<BTreeSet<String>> = RwLock::new(BTreeSet::new());

impl GrpcCall {
    /// The path, once it is known to be served.
    pub(super) fn rpc(&self) -> Option<&str> {
        let served = SERVED.read().unwrap_or_else(PoisonError::into_inner);
        served.contains(&self.path).then_some(&self.path)
    }

    #[cfg(feature = "tonic-server")]
    pub(crate) fn mark_as_served(&self) {
        // A service may answer any path, as a proxy does.
        const MAX_RPCS: usize = 2048;
        const MAX_PATH_BYTES: usize = 256;
        if self.path.len() <= MAX_PATH_BYTES && self.rpc().is_none() {
            let mut served = SERVED.write().unwrap_or_else(PoisonError::into_inner);
            if served.len() < MAX_RPCS {
                served.insert(self.path.clone());
            }
        }
    }
}
