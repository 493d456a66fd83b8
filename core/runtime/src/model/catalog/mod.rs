//! The public codes of a service, as data. [`Catalog`] has an example.

mod code;
pub(crate) mod decoded;
mod detail;
pub(crate) mod entry;
pub(crate) mod inspect;

use std::collections::BTreeMap;
use std::fmt;

pub use self::code::{Code, HasCodes, UnknownCode};
pub use self::decoded::Decoded;
pub use self::detail::Detail;
pub use self::entry::{Entry, RetryClass};
pub(crate) use self::entry::{Wrappings, docs_url_for};
use self::inspect::{InspectCatalog, InspectEntry};
use crate::model::envelope::{Envelope, Layout};

/// A set of public codes, from [`ApiError::catalog`](crate::ApiError::catalog).
///
/// The order is that of the source: a type's own variants, then each nested type in turn.
///
/// ```
/// use apifault::ApiError;
///
/// #[derive(Debug, ApiError)]
/// #[api(status = 409)]
/// struct SoldOut;
///
/// #[derive(Debug, ApiError)]
/// #[api(status = 401)]
/// struct SignedOut;
///
/// let catalog = SoldOut::catalog().merge(SignedOut::catalog())?;
/// assert!(catalog.iter().map(|entry| entry.code()).eq(["sold_out", "signed_out"]));
/// # Ok::<(), apifault::catalog::Conflict>(())
/// ```
#[derive(Clone, Default)]
pub struct Catalog {
    entries: Vec<Entry>,
    positions: BTreeMap<&'static str, usize>,
    /// The other variants that send a code: those of other types, and `same_as` ones.
    repeats: BTreeMap<&'static str, Vec<Entry>>,
}

impl Catalog {
    /// The entry of `code`.
    #[must_use]
    pub fn get(&self, code: &str) -> Option<Entry> {
        self.positions.get(code).map(|&position| self.entries[position])
    }

    /// Every entry, in order.
    pub fn iter(&self) -> std::slice::Iter<'_, Entry> {
        self.entries.iter()
    }

    /// The number of codes.
    #[must_use]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no codes.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Adds the codes of `other` after these. A code in both is listed once, and keeps each envelope that it is sent in.
    ///
    /// # Errors
    ///
    /// If a code in both differs in status, type or retry class.
    pub fn merge(mut self, other: Self) -> Result<Self, Conflict> {
        for &entry in other.declarations() {
            match self.get(entry.code()) {
                Some(known) if !known.row().means_the_same_as(entry.row()) => {
                    return Err(Conflict(Box::new([known, entry])));
                }
                _ => self.add(entry),
            }
        }
        Ok(self)
    }

    /// The part of the catalog that `codes` names. A code that several types share has the
    /// description of the type that it is named through.
    #[must_use]
    pub fn only<C: Code>(&self, codes: &[C]) -> Self {
        Self::of(codes.iter().flat_map(|code| {
            let all = self.declarations_of(code.as_str());
            let owner = code.__owner().filter(|owner| all.clone().any(|e| e.is_declared_by(owner)));
            all.copied().filter(move |entry| owner.is_none_or(|owner| entry.is_declared_by(owner)))
        }))
    }

    /// The same codes, with examples and schemas in the envelope `E`.
    #[must_use]
    pub fn in_envelope<E: Envelope>(self) -> Self {
        Self::of(self.declarations().map(|entry| entry.in_layout(Layout::of::<E>())))
    }

    pub(crate) fn add(&mut self, entry: Entry) {
        let code = entry.code();
        if !self.positions.contains_key(code) {
            self.positions.insert(code, self.entries.len());
            self.entries.push(entry);
        } else if !self.declarations_of(code).any(|known| known.is_same_declaration(&entry)) {
            self.repeats.entry(code).or_default().push(entry);
        }
    }
}

impl<'a> IntoIterator for &'a Catalog {
    type Item = &'a Entry;
    type IntoIter = std::slice::Iter<'a, Entry>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Debug for Catalog {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

/// One code with two meanings, found by [`Catalog::merge`].
///
/// ```
/// use apifault::ApiError;
///
/// #[derive(Debug, ApiError)]
/// #[api(status = 409)]
/// struct SoldOut;
///
/// #[derive(Debug, ApiError)]
/// #[api(status = 410, code = "sold_out")]
/// struct Withdrawn;
///
/// let conflict = SoldOut::catalog().merge(Withdrawn::catalog()).unwrap_err();
/// assert_eq!(conflict.entries().map(|entry| entry.status().as_u16()), [409, 410]);
/// ```
#[derive(Debug, Clone)]
pub struct Conflict(Box<[Entry; 2]>);

impl Conflict {
    /// The entry that was there, and the one that was to be added.
    #[must_use]
    pub fn entries(&self) -> [Entry; 2] {
        *self.0
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, second] = self.entries().map(|entry| {
            let (status, retry) = (entry.status().as_u16(), entry.retry_class());
            let (owner, error_type) = (entry.owner(), entry.error_type());
            let grpc = entry.row().grpc.map(|name| format!(", gRPC {name}")).unwrap_or_default();
            format!("`{owner}` (status {status}, type {error_type:?}, retry {retry}{grpc})")
        });
        write!(f, "the code {:?} has two meanings: {first} and {second}", self.0[0].code())
    }
}

impl std::error::Error for Conflict {}
