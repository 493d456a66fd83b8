//! Why an error happened, as a `std::error::Error` that outlives the error's value.
//!
//! An error is logged as its response leaves the layer, long after the value has been dropped. Tools
//! such as Sentry want a chain of errors all the same, so the chain is copied.

use std::borrow::Cow;
use std::error::Error;
use std::fmt::{self, Debug, Display, Write};

use crate::model::ApiError;
use crate::model::declared::Declared;
use crate::model::sources::sources;
use crate::model::text::{OneLine, lossy_text};

/// More would swamp a log line.
const MAX_COPIED: usize = 64;

const MAX_KIND_BYTES: usize = 100;

/// A copy of the texts of an error and its sources.
pub struct Cause {
    /// The name of the variant or type. Sentry takes the first word of `Debug` for this.
    kind: Cow<'static, str>,
    /// The text of the chain's first link includes that of its sources.
    text: String,
    source: Option<Box<Cause>>,
}

impl Cause {
    /// A cause without sources.
    pub fn new(kind: &'static str, text: String) -> Self {
        Self { kind: kind.into(), text, source: None }
    }

    /// For a client's mistake, where nobody needs more than the text.
    pub(super) fn without_sources(error: &dyn ApiError) -> Self {
        let text = match error.as_error() {
            Some(error) => lossy_text(Joined(error)),
            None => lossy_text(format_args!("{error:?}")),
        };
        Self::new(declared_name(error).unwrap_or("Error"), text)
    }

    pub(super) fn of_api_error(error: &dyn ApiError) -> Self {
        Self {
            kind: declared_name(error).map_or_else(|| kind_of(error), Cow::from),
            source: error.as_error().and_then(copy_sources),
            ..Self::without_sources(error)
        }
    }

    /// For what goes wrong without an `ApiError`, which only a layer sees.
    pub fn of_error(error: &dyn Error) -> Self {
        Self { kind: kind_of(error), text: lossy_text(Joined(error)), source: copy_sources(error) }
    }

    /// Replaces the text, and keeps the sources.
    #[must_use]
    pub fn with_text(self, text: String) -> Self {
        Self { text, ..self }
    }

    /// The text, not yet put on one line.
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&OneLine(&self.text), f)
    }
}

impl Debug for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple(&self.kind).field(&self.text).finish()
    }
}

impl Error for Cause {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(self.source.as_deref()?)
    }
}

fn copy_sources(error: &dyn Error) -> Option<Box<Cause>> {
    let sources: Vec<_> = sources(error).take(MAX_COPIED).collect();
    sources.into_iter().rfold(None, |source, error| {
        Some(Box::new(Cause { kind: kind_of(error), text: lossy_text(error), source }))
    })
}

/// An error and its sources, joined by colons.
struct Joined<'a>(&'a (dyn Error + 'a));

impl Display for Joined<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // One failing `Display` must not hide the causes behind it.
        let _ = write!(f, "{}", self.0);
        for source in sources(self.0).take(MAX_COPIED) {
            let _ = write!(f, ": {source}");
        }
        Ok(())
    }
}

/// The name of the innermost variant or struct, if it has the derive.
fn declared_name(error: &dyn ApiError) -> Option<&'static str> {
    match error.__declared() {
        Declared::Own(table, index) => {
            Some(table.rows[index].variant).filter(|name| !name.is_empty()).or(Some(table.name))
        }
        declared => declared_name(declared.inner()?),
    }
}

/// The word that `Debug` starts with.
fn kind_of(error: &(impl Debug + ?Sized)) -> Cow<'static, str> {
    struct FirstWord(String);

    impl Write for FirstWord {
        /// Fails at the end of the word, so that the rest is not formatted.
        fn write_str(&mut self, text: &str) -> fmt::Result {
            for letter in text.chars() {
                if !(letter.is_alphanumeric() || matches!(letter, '_' | ':'))
                    || self.0.len() >= MAX_KIND_BYTES
                {
                    return Err(fmt::Error);
                }
                self.0.push(letter);
            }
            Ok(())
        }
    }

    let mut word = FirstWord(String::new());
    let _ = write!(word, "{error:?}");
    // A lower-case word starts a message, which may differ each time.
    if word.0.starts_with(char::is_uppercase) { word.0.into() } else { "Error".into() }
}
