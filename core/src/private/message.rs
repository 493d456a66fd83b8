//! The calls that a `message` or `expose` turns into.

use std::borrow::Cow;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use crate::model::FieldWriter;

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

/// For a placeholder with a width, a precision or a sign.
pub fn shown<Kind, T: PlaceholderField<Kind> + ?Sized>(field: &T) -> impl Display {
    field.shown()
}

/// `before` and `after` need no escaping.
#[inline]
pub fn placeholder<Kind, T: PlaceholderField<Kind> + ?Sized>(
    out: &mut FieldWriter<'_, '_>,
    before: &str,
    field: &T,
    after: &str,
) {
    if let FieldWriter::Message(out) = out {
        out.plain(before);
        out.display(&field.shown());
        out.plain(after);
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
pub fn expose<T: Exposed + ?Sized>(out: &mut FieldWriter<'_, '_>, error: &T) {
    if let FieldWriter::Message(out) = out {
        out.display(&error.exposed());
    }
}

/// Constant text that the macro has escaped.
#[inline]
pub fn escaped(out: &mut FieldWriter<'_, '_>, text: &str, escaped: &str) {
    if let FieldWriter::Message(out) = out {
        out.plain(if out.is_json { escaped } else { text });
    }
}

/// A width or precision from a field. `format!` panics on one that nears `u16::MAX`.
pub fn count(field: &usize) -> usize {
    (*field).min(10_000)
}
