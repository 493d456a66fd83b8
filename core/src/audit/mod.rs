//! Shows which of a service's answers its OpenAPI spec lacks.
//!
//! An [`Audit`] is a tower layer and an actix-web middleware, for a service's own tests. It needs no derived error,
//! reads no body and changes no response.
//!
//! ```
//! # #[cfg(feature = "axum")]
//! # tokio::runtime::Runtime::new().unwrap().block_on(async {
//! # use axum::{Router, body::Body, extract::Request, http::StatusCode, routing::get};
//! # use tower::ServiceExt;
//! let spec = serde_json::json!({ "paths": { "/me": { "get": { "responses": { "200": {} } } } } });
//! let audit = apifault::audit::Audit::new(&spec).unwrap();
//!
//! let app = Router::new().route("/me", get(async || StatusCode::UNAUTHORIZED)).layer(audit.clone());
//! app.oneshot(Request::get("/me").body(Body::empty()).unwrap()).await.unwrap();
//!
//! let report = audit.report().to_string();
//! assert_eq!(report, "1 answer is not in the spec:\n  GET /me   401   1 time   the route lists 200\n");
//! # });
//! ```

#[cfg(feature = "actix")]
mod actix;
mod paths;
mod report;
mod seen;
#[cfg(feature = "tower")]
mod tower;

use std::fmt;
use std::sync::Arc;

use apifault_contract::interop::Listing;
use apifault_contract::openapi::SpecError;
use serde::Serialize;

use self::paths::{Found, Paths};
pub use self::report::Report;
use self::seen::{Answer, Seen};
#[cfg(feature = "tower")]
pub use self::tower::AuditFuture;

/// Holds each answer of a service against its spec. Clones share their findings.
///
/// An answer of 400 or more, or one that has a code, is a finding unless its operation lists its status and its content
/// type. If an `ErrorLayer` is inside the audit, and the response lists codes, the answer's code must be among them. So
/// add the audit last. Each new finding is also a `WARN` event with the target `apifault::audit`.
///
/// The [module](self) has an example.
///
/// # Limits
///
/// The audit keeps 100 different findings for each operation, and 256 routes that the spec lacks. It only counts any
/// more. A path or a code is cut after 200 characters. A path in the spec can have 256 segments, and one list of `servers`
/// can stand for 256 URLs.
#[derive(Clone)]
pub struct Audit(Arc<Shared>);

struct Shared {
    listing: Listing,
    paths: Paths,
    seen: Seen,
}

impl Audit {
    /// `spec` is OpenAPI 3.0 or 3.1: utoipa's or aide's type, or a `serde_json::Value`.
    ///
    /// # Errors
    ///
    /// If a path or a response cannot be read, or there is no operation. The error names the place.
    pub fn new(spec: &(impl Serialize + ?Sized)) -> Result<Self, SpecError> {
        let listing = Listing::new(spec)?;
        let (paths, seen) =
            (Paths::new(listing.operations()), Seen::new(listing.operations().len()));
        Ok(Self(Arc::new(Shared { listing, paths, seen })))
    }

    /// What the audit and its clones have seen so far.
    pub fn report(&self) -> Report {
        self.0.seen.report(&self.0.listing)
    }

    /// Checks that the [`report`](Self::report) is clean.
    ///
    /// # Panics
    ///
    /// If an answer is not in the spec, or if no request has matched any operation. The message says which.
    #[track_caller]
    pub fn assert_clean(&self) {
        let report = self.report();
        assert!(report.is_clean(), "{}", report.without_what_fails_nothing());
    }

    /// `paths` are the request's, with the likeliest first. `pattern` gives the router's own name for the route.
    fn watch(
        &self,
        method: &str,
        paths: &[&str],
        pattern: impl FnOnce() -> Option<String>,
    ) -> Watch {
        let find = |path: &str| self.0.paths.find(method, path);
        let by_the_pattern = || {
            // A spec often has `{name}` for a parameter that takes the rest of the path. The pattern fits that.
            let pattern = pattern();
            pattern.as_deref().and_then(find).ok_or(pattern)
        };
        let target = match paths.iter().find_map(|path| find(path)).map_or_else(by_the_pattern, Ok)
        {
            Ok(found) => Target::Operation { found, is_head: method == "HEAD" },
            Err(pattern) => {
                let route = pattern.as_deref().or(paths.first().copied()).unwrap_or_default();
                Target::Unlisted(format!("{} {}", seen::shown(method), seen::shown(route)))
            }
        };
        Watch { audit: self.clone(), target }
    }
}

impl fmt::Debug for Audit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Audit")
            .field("operations", &self.0.listing.operations().len())
            .finish_non_exhaustive()
    }
}

/// The service that an [`Audit`] makes, in tower and in actix-web.
#[derive(Debug, Clone)]
pub struct AuditService<S> {
    inner: S,
    audit: Audit,
}

/// A request that has yet to be answered.
struct Watch {
    audit: Audit,
    target: Target,
}

enum Target {
    Operation {
        found: Found,
        is_head: bool,
    },
    /// The method and the route.
    Unlisted(String),
}

impl Watch {
    fn end(self, answer: &Answer<'_>) {
        let Shared { listing, seen, .. } = &*self.audit.0;
        match self.target {
            // The router has gone to the closer path, which does not take this method.
            Target::Operation { found, .. } if found.has_a_closer_path && answer.status == 405 => {}
            Target::Operation { found, is_head } => {
                seen.add(listing, found.operation, answer, is_head)
            }
            Target::Unlisted(_) if matches!(answer.status, 404 | 405) => {}
            Target::Unlisted(route) => seen.add_unlisted(route),
        }
    }
}
