use std::fmt::{self, Display};

use serde::{Serialize, Serializer};

/// An RFC 6901 JSON Pointer, built from segments.
///
/// ```
/// use apifault::Pointer;
///
/// let pointer = Pointer::root().join("headers").join(0).join("a/b~c");
/// assert_eq!(pointer.as_str(), "/headers/0/a~1b~0c");
/// assert_eq!(Pointer::from_iter(["user", "name"]).as_str(), "/user/name");
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pointer(String);

impl Pointer {
    /// The pointer to the whole document: the empty string.
    #[must_use]
    pub const fn root() -> Self {
        Self(String::new())
    }

    /// Adds one member name or array index, escaping `~` and `/`.
    #[must_use]
    pub fn join(mut self, segment: impl Display) -> Self {
        self.0.push('/');
        for character in crate::model::text::lossy_text(segment).chars() {
            match character {
                '~' => self.0.push_str("~0"),
                '/' => self.0.push_str("~1"),
                other => self.0.push(other),
            }
        }
        self
    }

    /// The pointer in its string form.
    #[must_use]
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl<S: Display> FromIterator<S> for Pointer {
    fn from_iter<I: IntoIterator<Item = S>>(segments: I) -> Self {
        segments.into_iter().fold(Self::root(), Self::join)
    }
}

impl AsRef<str> for Pointer {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl Display for Pointer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl Serialize for Pointer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.0)
    }
}

/// `/messages/0/role` as `messages[0].role`. Text that is no pointer stays as it is.
pub(crate) fn dotted_path(pointer: &str) -> String {
    let Some(segments) = pointer.strip_prefix('/') else { return pointer.to_owned() };
    let mut path = String::new();
    for segment in segments.split('/') {
        if super::json::is_whole_number(segment) {
            path.extend(["[", segment, "]"]);
        } else {
            let dot = if path.is_empty() { "" } else { "." };
            path.extend([dot, &segment.replace("~1", "/").replace("~0", "~")]);
        }
    }
    path
}
