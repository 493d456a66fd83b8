//! The calls that a `message` or `expose` turns into.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use crate::model::declared::Slot;

#[inline]
pub fn message(slot: &mut Slot<'_, '_, '_>, text: fmt::Arguments<'_>) {
    if let Slot::Message(out) = slot {
        out.format(text);
    }
}

/// `Kind` keeps the impls apart, and is inferred from the one that applies.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be shown in the message",
    label = "a field in a placeholder must implement `Display`, or be a path"
)]
pub trait PlaceholderField<Kind> {
    fn shown(&self) -> impl Display;
}

#[diagnostic::do_not_recommend]
impl<T: Display + ?Sized> PlaceholderField<()> for T {
    #[inline]
    fn shown(&self) -> impl Display {
        self
    }
}

macro_rules! shown_as_path {
    ($($type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl PlaceholderField<PathBuf> for $type {
            fn shown(&self) -> impl Display {
                self.display()
            }
        }
    )*};
}

shown_as_path!(Path, PathBuf, &Path, &PathBuf, Box<Path>, Arc<Path>, Rc<Path>, Cow<'_, Path>);

pub fn placeholder<Kind, T: PlaceholderField<Kind> + ?Sized>(field: &T) -> Placeholder<'_, T> {
    Placeholder { field, write: |field, f| field.shown().fmt(f) }
}

/// It has no bound of its own, so that rustc reports a field's missing `Display` once.
pub struct Placeholder<'a, T: ?Sized> {
    field: &'a T,
    write: fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result,
}

impl<T: ?Sized> Display for Placeholder<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.write)(self.field, f)
    }
}

#[diagnostic::on_unimplemented(
    message = "`expose` needs `{Self}` to implement `Display`",
    label = "implement `Display`, with thiserror for example, or use `message = \"…\"` instead"
)]
pub trait Exposed {
    fn exposed(&self) -> impl Display;
}

#[diagnostic::do_not_recommend]
impl<T: Display + ?Sized> Exposed for T {
    #[inline]
    fn exposed(&self) -> impl Display {
        self
    }
}

#[inline]
pub fn expose<T: Exposed + ?Sized>(slot: &mut Slot<'_, '_, '_>, error: &T) {
    message(slot, format_args!("{}", error.exposed()));
}

/// A width or precision from a field. `format!` panics on one that nears `u16::MAX`.
pub fn count(field: &usize) -> usize {
    (*field).min(10_000)
}
