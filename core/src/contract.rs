//! All the errors that a service's callers can get, as one value.
//!
//! The spec, the lock file, the reference and the clients are each made from a [`Contract`], so they have the same codes.
//!
//! ```
//! # #[cfg(all(feature = "tower", feature = "reference"))] {
//! use apifault::{ApiError, contract::Contract, layer::ErrorLayer};
//!
//! #[derive(Debug, ApiError)]
//! #[api(status = 409)]
//! struct SoldOut;
//!
//! let contract = Contract::builder("Shop errors").errors::<SoldOut>().layer(&ErrorLayer::new()).build().unwrap();
//! let page = contract.reference().to_markdown();
//! assert!(page.contains("sold_out") && page.contains("content_too_large"));
//! # }
//! ```

use std::fmt;
#[cfg(feature = "reference")]
use std::path::Path;

use apifault_contract::interop::{self, Terms};
#[cfg(feature = "reference")]
use apifault_contract::{lock, reference::Reference};
use apifault_runtime::catalog::Conflict;
use apifault_runtime::{ApiError, Catalog};

#[cfg(any(feature = "tower", feature = "actix"))]
use crate::server::layer::ErrorLayer;

/// A service's own errors, its guards' and its layer's, each as it is sent.
///
/// ```
/// use apifault::{ApiError, contract::Contract};
///
/// #[derive(Debug, ApiError)]
/// #[api(status = 409)]
/// struct SoldOut;
///
/// #[derive(Debug, ApiError)]
/// #[api(status = 401)]
/// struct SignedOut;
///
/// let contract = Contract::builder("Shop errors").errors::<SoldOut>().secured::<SignedOut>().build()?;
/// assert!(contract.catalog().iter().map(|entry| entry.code()).eq(["sold_out", "signed_out"]));
/// # Ok::<(), apifault::contract::ContractError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Contract {
    #[cfg_attr(not(feature = "reference"), expect(dead_code, reason = "only a reference has one"))]
    title: String,
    terms: Terms,
}

impl Contract {
    /// `title` is the heading of the reference, and of the generated clients.
    pub fn builder(title: impl Into<String>) -> ContractBuilder {
        ContractBuilder {
            contract: Self { title: title.into(), terms: Terms::default() },
            conflict: None,
            #[cfg(any(feature = "tower", feature = "actix"))]
            layer: None,
        }
    }

    /// Every code, in the envelope that it is sent in. The layer's come last.
    #[must_use]
    pub fn catalog(&self) -> Catalog {
        self.terms.sent()
    }

    /// The reference pages and the generated clients.
    ///
    /// They show each code with its declared status, though a mapped failure may keep its own. The clients read a
    /// request's id from the body or from `x-request-id`, and not from a header that the layer has renamed.
    #[cfg(feature = "reference")]
    #[must_use]
    pub fn reference(&self) -> Reference {
        Reference::new(&self.title, self.catalog())
    }

    /// Compares the contract with the lock file at `path`, in the mode that `APIFAULT_LOCK` names.
    ///
    /// ```no_run
    /// # let contract = apifault::contract::Contract::builder("Shop errors").build().unwrap();
    /// contract.assert_locked("errors.lock");
    /// ```
    ///
    /// # Panics
    ///
    /// If they differ. The message lists the changes, and says how to record them.
    #[cfg(feature = "reference")]
    #[track_caller]
    pub fn assert_locked(&self, path: impl AsRef<Path>) {
        interop::assert_locked(&self.terms, path.as_ref());
    }

    /// As [`assert_locked`](Self::assert_locked), with an explicit mode.
    ///
    /// # Errors
    ///
    /// As [`lock::check`].
    #[cfg(feature = "reference")]
    pub fn check_lock(
        &self,
        path: impl AsRef<Path>,
        mode: lock::Mode,
    ) -> Result<(), lock::LockError> {
        interop::check_lock(&self.terms, path.as_ref(), mode)
    }

    /// What `apply` is to do to `spec`. `missing_sections` are those that its library's components lack.
    #[cfg(feature = "openapi")]
    pub(crate) fn changes_to(
        &self,
        spec: &serde_json::Value,
        missing_sections: &'static [&'static str],
    ) -> Result<interop::Changes, apifault_contract::openapi::SpecError> {
        let changes = interop::changes(spec, &self.terms, missing_sections)?;
        #[cfg(feature = "tracing")]
        for code in &changes.strangers {
            tracing::warn!(
                target: "apifault::openapi",
                code = %apifault_runtime::interop::text::OneLine(code),
                error = "a route lists a code that the contract lacks; add its type with `errors`",
            );
        }
        Ok(changes)
    }
}

/// Gathers the parts of a [`Contract`].
///
/// ```
/// # #[derive(Debug, apifault::ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// let builder = apifault::contract::Contract::builder("Shop errors").errors::<SoldOut>();
/// assert_eq!(builder.known_codes_only(true).build().unwrap().catalog().len(), 1);
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct ContractBuilder {
    contract: Contract,
    /// The first one. The code that had it is not in `contract`.
    conflict: Option<Conflict>,
    #[cfg(any(feature = "tower", feature = "actix"))]
    layer: Option<ErrorLayer>,
}

impl ContractBuilder {
    /// Adds the codes of `E`. Call it for each type that a handler, an extractor or a middleware answers with. An
    /// enum brings its sets and the types that are nested in it.
    pub fn errors<E: ApiError>(mut self) -> Self {
        merge_into(&mut self.contract.terms.declared, E::catalog(), &mut self.conflict);
        self
    }

    /// Adds the codes of `E`, and lists them on each route that the spec says needs credentials.
    ///
    /// An operation's own `security` decides, or else the spec's. A route needs none if that is empty, or has an
    /// empty requirement in it.
    pub fn secured<E: ApiError>(mut self) -> Self {
        merge_into(&mut self.contract.terms.secured, E::catalog(), &mut self.conflict);
        self.errors::<E>()
    }

    /// Adds what `layer` sends for the failures of axum, actix-web and tower, and follows its header settings
    /// and its `envelope_for_all`. A contract has one layer, so a second call replaces the first.
    ///
    /// To learn what a mapper does, [`build`](Self::build) calls it with a made-up failure of each kind.
    #[cfg(any(feature = "tower", feature = "actix"))]
    pub fn layer(mut self, layer: &ErrorLayer) -> Self {
        self.layer = Some(layer.clone());
        self
    }

    /// Whether a response's schema admits only its own codes. Off by default, so that a generated client can read a
    /// newer code. With `true`, TypeScript knows a route's codes exactly.
    pub fn known_codes_only(mut self, enabled: bool) -> Self {
        self.contract.terms.known_codes_only = enabled;
        self
    }

    /// Has responses refer to the schema of this name in the spec's components, which stays as it is. If the spec has
    /// none, the envelope's schema is added under the name.
    ///
    /// The schema stands for the envelope of the contract's first type. A code in another envelope keeps its own.
    pub fn body_schema(mut self, name: impl Into<String>) -> Self {
        self.contract.terms.body_schema = Some(name.into());
        self
    }

    /// Makes the contract.
    ///
    /// # Errors
    ///
    /// If a code has two meanings, or if the layer's mapper returns a code whose type is not known.
    pub fn build(self) -> Result<Contract, ContractError> {
        if let Some(conflict) = self.conflict {
            return Err(ContractError(Fault::Conflict(conflict)));
        }
        #[cfg(any(feature = "tower", feature = "actix"))]
        if let Some(layer) = self.layer {
            return self.contract.under(&layer).map_err(ContractError);
        }
        Ok(self.contract)
    }
}

fn merge_into(known: &mut Catalog, new: Catalog, first_conflict: &mut Option<Conflict>) {
    match known.clone().merge(new) {
        Ok(merged) => *known = merged,
        Err(conflict) => drop(first_conflict.get_or_insert(conflict)),
    }
}

#[cfg(any(feature = "tower", feature = "actix"))]
impl Contract {
    fn under(mut self, layer: &ErrorLayer) -> Result<Self, Fault> {
        use apifault_runtime::interop::catalog::InspectCatalog;

        self.terms.layer = layer.terms(&self.terms.declared).map_err(Fault::UnknownCode)?;
        let of_the_layer = Catalog::of(self.terms.layer.answers.iter().map(|answer| answer.entry));
        self.terms.declared = self.terms.declared.merge(of_the_layer).map_err(Fault::Conflict)?;
        Ok(self)
    }
}

/// Why a [`Contract`] cannot be built.
///
/// ```
/// use apifault::{ApiError, contract::Contract};
///
/// #[derive(Debug, ApiError)]
/// #[api(status = 409)]
/// struct SoldOut;
///
/// #[derive(Debug, ApiError)]
/// #[api(status = 410, code = "sold_out")]
/// struct Withdrawn;
///
/// let error = Contract::builder("Shop errors").errors::<SoldOut>().errors::<Withdrawn>().build().unwrap_err();
/// assert!(error.to_string().starts_with(r#"the code "sold_out" has two meanings"#));
/// ```
#[derive(Debug, Clone)]
pub struct ContractError(Fault);

#[derive(Debug, Clone)]
enum Fault {
    Conflict(Conflict),
    #[cfg(any(feature = "tower", feature = "actix"))]
    UnknownCode(String),
}

impl fmt::Display for ContractError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Fault::Conflict(conflict) => conflict.fmt(f),
            #[cfg(any(feature = "tower", feature = "actix"))]
            Fault::UnknownCode(code) => write!(
                f,
                "the layer's mapper returns the code {code:?}, which the contract lacks; add its type with `errors`"
            ),
        }
    }
}

impl std::error::Error for ContractError {}
