//! What a code's details hold.

use serde_json::Value;

use super::Entry;
use super::inspect::InspectEntry;
use crate::model::declared::{FieldShape, SchemaDepth, Shape};

/// One member of a code's details, or their whole value.
///
/// ```
/// use apifault::ApiError;
///
/// #[derive(Debug, ApiError)]
/// #[api(status = 402)]
/// struct NoCredit { #[api(detail)] needed: Option<u32> }
///
/// let details = NoCredit::catalog().get("no_credit").unwrap().details();
/// assert_eq!((details[0].key(), details[0].is_optional()), (Some("needed"), true));
/// assert_eq!(details[0].json_type(), "integer");
/// ```
///
/// # Rare cases
///
/// A key is also optional if some variant that sends the code lacks it, as a `public_as` variant always
/// does. What up to six `transparent` variants around a code add to it is listed too.
///
/// A tuple has each item's type in a schema, and is "any" on a page. A type with a type parameter in it
/// is "any", and so is the place where a type holds itself.
///
/// With utoipa, only `share`, `to_typescript` and [`schema`](Self::schema) look into the types inside
/// yours, and they need its `no_recursion` on a type that holds itself. The argument of a generic type
/// is "any", and so are two types of one name inside yours, which utoipa does not tell apart.
///
/// An integer that does not fit 32 bits with a sign has the format `int64`. OpenAPI has no wider one, so
/// a generated client may fail on a `u64` above 2⁶³, or on a 128-bit integer.
#[derive(Debug, Clone)]
pub struct Detail {
    key: Option<&'static str>,
    is_optional: bool,
    pub(crate) shape: Shape,
}

impl Detail {
    /// The key, or `None` for a `details` field, which is the whole value.
    #[must_use]
    pub fn key(&self) -> Option<&'static str> {
        self.key
    }

    /// Whether the code can be sent without it.
    #[must_use]
    pub fn is_optional(&self) -> bool {
        self.is_optional
    }

    /// Such as `integer`, `list<string>` or `map<number | null>`. A type of your own is `any`.
    #[must_use]
    pub fn json_type(&self) -> String {
        self.shape.to_string()
    }

    /// Its JSON Schema. A type of your own has the one that utoipa or schemars gives it, with the
    /// feature for that version: `utoipa`, `utoipa5`, `aide` or `schemars1`.
    #[must_use]
    pub fn schema(&self) -> Value {
        self.shape.schema(SchemaDepth::Full)
    }

    /// What fits each of the ways in which one code is sent.
    pub(crate) fn of_all(mut ways: impl Iterator<Item = Vec<Self>>) -> Vec<Self> {
        let mut all = ways.next().unwrap_or_default();
        for mut way in ways {
            for known in &mut all {
                match way.iter().position(|new| new.key == known.key).map(|at| way.remove(at)) {
                    Some(new) => {
                        known.is_optional |= new.is_optional;
                        known.shape = known.shape.clone().widened(new.shape);
                    }
                    None => known.is_optional = true,
                }
            }
            all.extend(way.into_iter().map(|new| Self { is_optional: true, ..new }));
        }
        all
    }
}

impl Entry {
    /// The details, over all the variants of its type that send this code. One that a `same_as` or
    /// `public_as` variant lacks is optional.
    #[must_use]
    pub fn details(&self) -> Vec<Detail> {
        let rows = self.table.rows.iter().enumerate();
        let others = rows.filter(|(index, row)| *index != self.index && row.code == self.code());
        let others = others.map(|(index, _)| index);
        let ways = [self.index].into_iter().chain(others);
        Detail::of_all(ways.map(|index| Self { index, ..*self }.own_details()))
    }

    /// Those of this one variant, and then what the variants around it add.
    pub(crate) fn own_details(&self) -> Vec<Detail> {
        let added = self.wrappings().rev().flat_map(|wrapping| wrapping.details);
        let mut details: Vec<Detail> = Vec::new();
        for declared in self.row().details.iter().chain(added) {
            if details.iter().all(|known| known.key != declared.key) {
                let FieldShape { is_optional, shape } = declared.field_shape();
                details.push(Detail { key: declared.key, is_optional, shape });
            }
        }
        // Members are added only if the whole value is an object.
        if let [Detail { key: None, .. }, added @ ..] = &mut *details {
            added.iter_mut().for_each(|added| added.is_optional = true);
        }
        details
    }
}
