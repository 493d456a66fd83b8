//! How the types of a code's details have changed.
//!
//! A user's type has a schema only with some features. So that the result does not depend on them, what
//! is not known is never a difference, and what the file already knows is kept.

use super::changes::{Difference, named};
use super::detail_type::{DetailType, Kind};
use super::details::DetailTypes;

/// Lists the differences, and adds to `new` what only `old` knows.
pub(super) fn compare(old: &DetailTypes, new: &mut DetailTypes) -> Vec<Difference> {
    let (old, declared) = (with_a_root_like(old, new), with_a_root_like(new, old));
    let mut differences = Vec::new();
    for (at, was) in &old {
        let name = named("details", at);
        match declared.get(at) {
            Some(is) => {
                differences.extend(difference(&name, was, is));
                new.entry(at.clone()).and_modify(|is| keep_what_was_known(was, is));
            }
            None if lies_in_an_unknown(at, &declared) => {
                new.insert(at.clone(), DetailType { is_own: true, ..was.clone() });
            }
            None => differences.push((format!("{name} is gone"), true)),
        }
    }
    let added =
        declared.iter().filter(|(at, _)| !old.contains_key(*at) && !lies_in_an_unknown(at, &old));
    differences.extend(added.map(|(at, is)| {
        (format!("{} is new: {is}", named("details", at)), lengthens_a_tuple(at, &old))
    }));
    differences
}

/// `detail` fields make an object, which needs no type of its own until it meets a `details` field.
fn with_a_root_like(types: &DetailTypes, other: &DetailTypes) -> DetailTypes {
    let mut types = types.clone();
    if other.contains_key("") && !types.is_empty() {
        let mut members = types.iter().filter(|(at, _)| at.rfind('/') == Some(0));
        let is_optional = members.all(|(_, member)| member.is_optional);
        types
            .entry(String::new())
            .or_insert(DetailType { is_optional, ..DetailType::of(Kind::Object) });
    }
    types
}

fn lies_in_an_unknown(at: &str, types: &DetailTypes) -> bool {
    let mut outer = at.match_indices('/').filter_map(|(end, _)| types.get(&at[..end]));
    outer.any(|outer| outer.kind == Kind::Unknown)
}

/// A reader skips an object's new member, but counts a tuple's items.
fn lengthens_a_tuple(at: &str, old: &DetailTypes) -> bool {
    let outer = at.rsplit_once('/').and_then(|(outer, _)| old.get(outer));
    outer.is_some_and(|outer| outer.kind == Kind::Tuple)
}

fn difference(name: &str, was: &DetailType, is: &DetailType) -> Option<Difference> {
    let is_known = was.kind != Kind::Unknown && is.kind != Kind::Unknown;
    let can_be_more = |this: &DetailType, other: &DetailType| {
        this.is_optional && !other.is_optional
            || is_known
                && (this.is_nullable && !other.is_nullable || exceeds(&this.kind, &other.kind))
    };
    if can_be_more(is, was) || can_be_more(was, is) {
        return Some((format!("{name} was {was} and is now {is}"), can_be_more(is, was)));
    }
    (is.kind == Kind::Unknown && !was.is_own).then(|| {
        let advice = "so make sure yourself that it is sent the same way";
        (format!("{name} was {was} and is now a type without a schema, {advice}"), false)
    })
}

/// Whether `this` can be a value that a reader of `other` cannot take.
fn exceeds(this: &Kind, other: &Kind) -> bool {
    match (this, other) {
        (_, Kind::Any) => false,
        (Kind::Integer(Some(this)), Kind::Integer(Some(other))) => this.exceeds(other),
        (Kind::Integer(_), Kind::Integer(_)) => false,
        _ => this != other,
    }
}

fn keep_what_was_known(was: &DetailType, is: &mut DetailType) {
    match (&was.kind, &is.kind) {
        (_, Kind::Unknown) => (is.kind, is.is_nullable) = (was.kind.clone(), was.is_nullable),
        // A schema may tell less of the size than the file knows.
        (Kind::Integer(Some(_)), Kind::Integer(_))
            if is.is_own && !exceeds(&is.kind, &was.kind) && !exceeds(&was.kind, &is.kind) =>
        {
            is.kind = was.kind.clone();
        }
        _ => {}
    }
}
