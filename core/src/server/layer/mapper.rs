//! The service's own function from a failure to one of its errors.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;

use apifault_runtime::ApiError;
use apifault_runtime::envelope::Layout;
use apifault_runtime::interop::catalog::InspectEntry;

use super::Failure;

type Map = dyn Fn(Failure) -> Option<Box<dyn ApiError>> + Send + Sync;

pub(super) struct Mapper {
    map: Box<Map>,
    /// Whether it gives an error for every failure.
    pub(super) is_total: bool,
    layout: OnceLock<Option<&'static Layout>>,
    #[cfg(any(feature = "openapi", feature = "reference"))]
    pub(super) catalog: fn() -> apifault_runtime::Catalog,
}

impl Mapper {
    pub(super) fn new<E: ApiError + 'static>(
        is_total: bool,
        map: impl Fn(Failure) -> Option<E> + Send + Sync + 'static,
    ) -> Self {
        let layout = if E::__points_to_one_type() && !is_total {
            OnceLock::new()
        } else {
            let catalog = E::catalog();
            let usual = catalog.iter().find(|entry| entry.row().layout.is_none());
            usual.map(|entry| entry.layout()).into()
        };
        Self {
            map: Box::new(move |failure| Some(Box::new(map(failure)?))),
            is_total,
            layout,
            #[cfg(any(feature = "openapi", feature = "reference"))]
            catalog: E::catalog,
        }
    }

    /// `None` also if the function panics: the layer's own code is better than no response.
    pub(super) fn map(&self, failure: Failure) -> Option<Box<dyn ApiError>> {
        catch_unwind(AssertUnwindSafe(|| (self.map)(failure))).ok()?
    }

    /// The envelope of its errors' type.
    ///
    /// Generic code cannot name the type inside a `Box<E>`, but a value of it knows its envelope.
    /// Waiting for a real one would make the first responses differ from later ones.
    pub(super) fn layout(&self) -> Option<&'static Layout> {
        *self.layout.get_or_init(|| {
            Failure::samples().find_map(|sample| self.map(sample))?.__declared().type_layout()
        })
    }
}
