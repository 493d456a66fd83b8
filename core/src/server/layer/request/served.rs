//! The RPCs that a layer's service is known to serve.
//!
//! tonic's router does not tell a layer what has matched, and a path that a caller has made up must not
//! become a label.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{PoisonError, RwLock};

use super::RequestId;

const MAX_PATH_BYTES: usize = 256;

/// What shows that an RPC is served.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sign {
    /// A route spells it out, or it has succeeded.
    Certain,
    /// It has failed with this gRPC code, which an interceptor might give to any path.
    Failure(&'static str),
}

/// Each sign has a limit of its own, so made-up paths can use up only that of the answer they get.
#[derive(Default)]
pub(crate) struct ServedRpcs(RwLock<BTreeMap<Sign, BTreeSet<String>>>);

impl ServedRpcs {
    fn contains(&self, path: &str) -> bool {
        let by_sign = self.0.read().unwrap_or_else(PoisonError::into_inner);
        by_sign.values().any(|paths| paths.contains(path))
    }

    fn add(&self, path: &str, sign: Sign) {
        // Even a success needs a limit: a proxy may answer any path.
        let max_rpcs = if sign == Sign::Certain { 2048 } else { 256 };
        if path.len() <= MAX_PATH_BYTES && !self.contains(path) {
            let mut by_sign = self.0.write().unwrap_or_else(PoisonError::into_inner);
            let paths = by_sign.entry(sign).or_default();
            if paths.len() < max_rpcs {
                paths.insert(path.to_owned());
            }
        }
    }
}

impl RequestId {
    /// The call's path, once it is known to be served.
    pub(super) fn rpc(&self) -> Option<&str> {
        let call = self.grpc_call()?;
        call.served.contains(&call.path).then_some(&call.path)
    }

    /// Tells the layers further out too, which know less of the route.
    pub(crate) fn mark_as_served(&self, sign: Sign) {
        let Some(own) = self.grpc_call() else { return };
        for call in
            self.all_layers().filter_map(Self::grpc_call).filter(|call| call.path == own.path)
        {
            call.served.add(&call.path, sign);
        }
    }
}
