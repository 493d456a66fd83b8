//! Names the parameter that was refused, for a framework that does not say which.

use std::borrow::Cow;

use super::Blame;

type CouldCause = fn(&str) -> bool;

/// How the standard library's parsers complain, and of which values.
const COMPLAINTS: [(&str, CouldCause); 6] = [
    ("invalid digit found in string", |value| !value.bytes().all(|byte| byte.is_ascii_digit())),
    ("from empty string", str::is_empty),
    ("number too large", |value| value.starts_with(|c: char| c.is_ascii_digit() || c == '+')),
    ("number too small", |value| value.starts_with('-')),
    ("invalid float literal", |value| value.parse::<f64>().is_err()),
    ("was not `true` or `false`", |value| value.parse::<bool>().is_err()),
];

/// The name in the one pair that can be meant.
pub(crate) fn only_suspect<'a>(
    complaint: &str,
    pairs: impl Iterator<Item = (Cow<'a, str>, Cow<'a, str>)>,
) -> Option<Cow<'a, str>> {
    let could_cause = |value: &str| {
        if let Some((_, quoted)) = complaint.split_once("can not parse ") {
            quoted.starts_with(&format!("{value:?}"))
        } else if let Some((_, quoted)) = complaint.split_once("unknown variant `") {
            quoted.strip_prefix(value).is_some_and(|rest| rest.starts_with('`'))
        } else {
            COMPLAINTS
                .iter()
                .find(|known| complaint.contains(known.0))
                .is_none_or(|known| known.1(value))
        }
    };
    let mut suspects = pairs.filter(|(_, value)| could_cause(value)).map(|(name, _)| name);
    let first = suspects.next()?;
    suspects.all(|other| other == first).then_some(first)
}

/// `complaint` is serde's, or the type's own.
pub(crate) fn in_query<'a>(complaint: &'a str, query: &'a str) -> Option<Cow<'a, str>> {
    let by_value = || only_suspect(complaint, form_urlencoded::parse(query.as_bytes()));
    Blame::name_in(complaint).map(Cow::from).or_else(by_value)
}
