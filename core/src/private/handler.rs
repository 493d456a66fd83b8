//! What the `errors` attribute calls, to find the codes in a handler's signature or in its list.

use std::marker::PhantomData;
use std::ptr;
use std::rc::Rc;
use std::sync::Arc;

use apifault_runtime::__private::{Collector, Declares, Level, Row};
use apifault_runtime::catalog::{Entry, HasCodes};
use apifault_runtime::interop::catalog::{InspectCatalog, InspectEntry, in_own_words, same_text};
use apifault_runtime::{ApiError, Catalog};

use crate::only::{CodeList, Only};
use crate::rejects::Rejects;
use crate::server::Located;

/// The one import of the attribute's output.
pub mod prelude {
    pub use super::{Innermost as _, NeverRejects as _, NoError as _};
    pub use crate::__private as __apifault;
}

/// Stands for a type. Its inherent items exist only for some types, and a trait has them for all others.
pub struct Probe<T: ?Sized>(PhantomData<T>);

impl<T: ?Sized> Probe<T> {
    pub const NEW: Self = Self(PhantomData);
}

impl<T: Rejects> Probe<T> {
    pub fn rejections() -> Catalog {
        T::Error::catalog()
    }
}

pub trait NeverRejects {
    fn rejections() -> Catalog {
        Catalog::default()
    }
}

impl<T: ?Sized> NeverRejects for Probe<T> {}

/// A step from a return type towards its error. A pointer is an `ApiError` too, but has no catalog.
macro_rules! look_inside {
    ($(<$($parameter:ident $(: ?$sized:ident)?),*> $outer:ty;)*) => {$(
        impl<$($parameter $(: ?$sized)?),*> Probe<$outer> {
            pub fn inner(self) -> Probe<E> {
                Probe::NEW
            }
        }
    )*};
}

look_inside! {
    <T, E> Result<T, E>;
    <E: ?Sized> Box<E>;
    <E: ?Sized> Arc<E>;
    <E: ?Sized> Rc<E>;
    <E: ?Sized> &E;
    <E> Located<E>;
}

pub trait Innermost: Sized {
    fn inner(self) -> Self {
        self
    }
}

impl<T: ?Sized> Innermost for Probe<T> {}

#[diagnostic::on_unimplemented(
    message = "`{Self}` does not tell which errors this handler sends",
    label = "expected a type that derives `ApiError`, or a `Result` of one",
    note = "list the errors instead, as in `errors(ShopError(SoldOut), PaymentError)`",
    note = "for a handler without errors of its own, write `errors(std::convert::Infallible)`"
)]
pub trait HandlerError {
    fn codes() -> Catalog;
}

#[diagnostic::do_not_recommend]
impl<E: ApiError> HandlerError for E {
    fn codes() -> Catalog {
        E::catalog()
    }
}

#[diagnostic::do_not_recommend]
impl<E: HasCodes, L: CodeList<E>> HandlerError for Only<E, L> {
    fn codes() -> Catalog {
        Self::catalog()
    }
}

pub fn codes<E: HandlerError + ?Sized>(_: Probe<E>) -> Catalog {
    E::codes()
}

impl<E: ApiError> Probe<E> {
    /// A type that is nested in `E` is sent in the envelope of `E`.
    pub fn sending(self, listed: Catalog) -> Catalog {
        let returned = E::catalog();
        Catalog::of(listed.declarations().flat_map(|entry| {
            let own = returned
                .declarations_of(entry.code())
                .filter(|own| ptr::eq(own.row(), entry.row()));
            let in_its_words = |own: &Entry| {
                if own.description() == entry.description() { *own } else { in_own_words(*own) }
            };
            let own = Vec::from_iter(own.map(in_its_words));
            if own.is_empty() { vec![*entry] } else { own }
        }))
    }
}

pub trait NoError: Sized {
    fn sending(self, listed: Catalog) -> Catalog {
        listed
    }
}

impl<T: ?Sized> NoError for Probe<T> {}

#[diagnostic::on_unimplemented(
    message = "`{Self}` does not derive `ApiError`, so its variants cannot be listed",
    label = "derive `ApiError` for this type, or list it without variants"
)]
pub trait Derived: ApiError {
    const ROWS: &[Row];

    /// The codes that the variants of these names send.
    fn codes_of(variants: &[&str]) -> Catalog;
}

#[diagnostic::do_not_recommend]
impl<E: ApiError + Declares<Level<0>>> Derived for E {
    const ROWS: &[Row] = E::PARTS.0.rows;

    fn codes_of(variants: &[&str]) -> Catalog {
        let (table, links) = E::PARTS;
        let mut rows =
            Vec::from_iter(table.rows.iter().filter(|row| variants.contains(&row.variant)));
        for (link, _) in links.iter().zip(E::LINKED).filter(|(_, name)| variants.contains(name)) {
            rows.extend(Collector::run(link.collect).declarations().map(InspectEntry::row));
        }
        // The whole type's catalog has each code in the envelope that this type gives it.
        let all = E::catalog();
        let is_listed = |entry: &Entry| rows.iter().any(|row| ptr::eq(*row, entry.row()));
        Catalog::of(all.declarations().copied().filter(is_listed).map(in_own_words))
    }
}

pub const fn is_internal(mut rows: &[Row], variant: &str) -> bool {
    while let [row, rest @ ..] = rows {
        if same_text(row.variant, variant) {
            return row.options.internal_code.is_some();
        }
        rows = rest;
    }
    false
}
