//! What a request asks for, as far as that can serve as a label in logs and metrics.

use std::collections::{BTreeMap, BTreeSet};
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

/// What shows that an RPC is served.
#[cfg_attr(not(feature = "tonic-server"), expect(dead_code, reason = "no request is a call"))]
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sign {
    /// A route spells it out, or it has succeeded.
    Certain,
    /// It has failed with this gRPC code, which an interceptor might give to any path.
    Failure(&'static str),
}

/// The RPCs that this process is known to serve. tonic's router does not tell a layer what has
/// matched, and a path that a caller has made up must not become a label.
///
/// Each sign has a limit of its own, so made-up paths can use up only that of the answer they get.
static SERVED: RwLock<BTreeMap<Sign, BTreeSet<String>>> = RwLock::new(BTreeMap::new());

impl GrpcCall {
    /// The path, once it is known to be served.
    pub(super) fn rpc(&self) -> Option<&str> {
        let served = SERVED.read().unwrap_or_else(PoisonError::into_inner);
        served.values().any(|paths| paths.contains(&self.path)).then_some(&self.path)
    }

    #[cfg(feature = "tonic-server")]
    pub(crate) fn mark_as_served(&self, sign: Sign) {
        const MAX_PATH_BYTES: usize = 256;
        // Even a success needs a limit: a proxy may answer any path.
        let max_rpcs = if sign == Sign::Certain { 2048 } else { 256 };
        if self.path.len() <= MAX_PATH_BYTES && self.rpc().is_none() {
            let mut served = SERVED.write().unwrap_or_else(PoisonError::into_inner);
            let paths = served.entry(sign).or_default();
            if paths.len() < max_rpcs {
                paths.insert(self.path.clone());
            }
        }
    }
}
