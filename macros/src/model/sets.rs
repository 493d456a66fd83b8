//! The error sets of an enum, with their names resolved.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{DeriveInput, Ident, Path, Type, WherePredicate};

use super::set_attributes::{OtherDerives, SerdeInto};
use super::set_conversions::{self, Conversion, Held};
use super::set_generics::Unused;
use super::{Chooser, Kind, MessageSource, Model, Variant, set_enum, set_snafu};
use crate::attr::{SetInput, SetList, SetMember, ends_in};
use crate::case::name_of;
use crate::errors::{Errors, closest};

pub struct Set {
    /// The enum to declare.
    pub input: DeriveInput,
    /// The positions of its variants in the whole enum.
    pub variants: BTreeSet<usize>,
    /// The positions of the sets that it takes in with `..`, directly or not.
    pub takes_in: BTreeSet<usize>,
    /// Those of them that it names itself.
    pub takes_in_directly: Vec<usize>,
    /// The nested enum's set that a `transparent` variant holds in place of that enum, by the variant's position.
    pub held: Held,
    /// The `From` impls to write for types that are not the enum's own sets.
    pub conversions: Vec<Conversion>,
    pub serde_into: Option<SerdeInto>,
    /// What must stand beside the enum, for the other derives.
    pub imports: TokenStream,
    /// What the enum's `bound` says of this set's parameters.
    pub bound: Option<Vec<WherePredicate>>,
}

/// What one set names itself.
#[derive(Default)]
pub(super) struct Listed {
    /// Each variant's name, and the set that it is to hold.
    pub(super) variants: Vec<(String, Option<Type>)>,
    /// Each set's position, and where it is named.
    pub(super) sets: Vec<(usize, Ident)>,
}

pub fn sets(model: &Model<'_>, mut list: SetList, errors: &mut Errors) -> Vec<Set> {
    if list.sets.is_empty() {
        return Vec::new();
    }
    drop_repeated_names(model, &mut list.sets, errors);
    let names = Names {
        owner: &model.input.ident,
        variants: list.variant_names.iter().map(name_of).collect(),
        sets: list.sets.iter().map(|set| name_of(&set.name)).collect(),
    };
    let mut listed: Vec<_> = list.sets.iter().map(|set| names.resolve(set, errors)).collect();
    break_cycles(&mut listed, &names, errors);

    let positions: BTreeMap<_, _> =
        model.variants.iter().map(|v| name_of(v.ident)).zip(0..).collect();
    let all = set_enum::with_discriminants(model.input);
    let others = OtherDerives::new(model, &list, errors);
    let takes_in = Vec::from_iter((0..listed.len()).map(|own| reachable(&listed, own)));
    // A set takes in more than any of those that it takes in.
    let mut narrowest_first = Vec::from_iter(0..listed.len());
    narrowest_first.sort_by_key(|own| takes_in[*own].len());
    let held = set_conversions::held(model, &list.sets, &listed, &narrowest_first, errors);

    let sets = list.sets.iter().zip(takes_in).zip(held).enumerate().map(|(own, ((set, takes_in), held))| {
        let named = takes_in.iter().chain([&own]).flat_map(|set| &listed[*set].variants);
        // A variant that `cfg` leaves out has no position.
        let mut variants = named.filter_map(|(name, _)| positions.get(name).copied()).collect();
        if let Some(parameter) = Unused::by(model, &variants).needed(model, &variants) {
            let message = format!("the set `{}` needs the parameter `{parameter}`; add a variant that has it in a field", set.name);
            errors.at(&set.name, message);
            variants = positions.values().copied().collect();
        }
        let (mut input, bound) = set_enum::declaration(model, &all, set, &variants, &held);
        let serde_into = others.add_to(&mut input, &all, set);
        let takes_in_directly = listed[own].sets.iter().map(|(other, _)| *other).collect();
        Set { input, variants, takes_in, takes_in_directly, held, conversions: Vec::new(), serde_into, imports: TokenStream::new(), bound }
    });
    let mut sets: Vec<_> = sets.collect();
    set_conversions::add_conversions(&mut sets, &list.sets, &narrowest_first, errors);
    // This renames types, which the conversions compare by their names.
    if list.derives.iter().any(|derive| ends_in(derive, "Snafu")) {
        for set in &mut sets {
            set.imports = set_snafu::give_selectors_a_module(&mut set.input);
        }
    }
    check_functions(model, &sets, errors);
    sets
}

fn drop_repeated_names(model: &Model<'_>, sets: &mut Vec<SetInput>, errors: &mut Errors) {
    let taken = [Some(&model.input.ident), model.codes.as_ref(), model.decoded.as_ref()];
    let mut taken: BTreeSet<_> = taken.into_iter().flatten().map(name_of).collect();
    sets.retain(|SetInput { name, .. }| {
        let is_new = taken.insert(name_of(name));
        if !is_new {
            errors.at(name, format!("the name `{name}` is used twice; give this set another"));
        }
        is_new
    });
}

struct Names<'a> {
    owner: &'a Ident,
    variants: Vec<String>,
    sets: Vec<String>,
}

impl Names<'_> {
    fn resolve(&self, set: &SetInput, errors: &mut Errors) -> Listed {
        if set.members.is_empty() && !set.is_broken {
            let message = format!(
                "the set `{}` is empty; list its variants, or use `std::convert::Infallible` for a route that cannot fail",
                set.name
            );
            errors.at(&set.name, message);
        }
        let (mut listed, mut seen) = (Listed::default(), BTreeSet::new());
        for member in &set.members {
            if !seen.insert((member.is_spread, name_of(&member.name))) {
                errors.at(&member.name, format!("`{}` is listed twice; remove one", member.name));
                continue;
            }
            match self.meaning(member, errors) {
                Some((true, name)) => {
                    let position = self.sets.iter().position(|set| set == name);
                    listed.sets.extend(position.map(|position| (position, member.name.clone())));
                }
                Some((false, name)) => listed.variants.push((name.to_owned(), member.held.clone())),
                None => {}
            }
        }
        listed
    }

    /// Whether it is a set, and its name. A mistake stands for what was probably meant.
    fn meaning(&self, member: &SetMember, errors: &mut Errors) -> Option<(bool, &str)> {
        let (name, is_set, owner) = (name_of(&member.name), member.is_spread, self.owner);
        let (expected, others) =
            if is_set { (&self.sets, &self.variants) } else { (&self.variants, &self.sets) };
        if let Some(found) = expected.iter().find(|known| **known == name) {
            return Some((is_set, found));
        }
        if let Some(found) = others.iter().find(|known| **known == name) {
            let message = match is_set {
                true => format!("`{name}` is a variant; remove the `..` before it"),
                false => format!("`{name}` is a set; write `..{name}` to take in its variants"),
            };
            errors.at(&member.name, message);
            return Some((!is_set, found));
        }
        let meant = closest(&name, expected.iter().map(String::as_str));
        let message = match (is_set, meant) {
            (true, Some(meant)) => {
                format!("`{owner}` has no set `{name}`; did you mean `{meant}`?")
            }
            (true, None) => {
                format!("`{owner}` has no set `{name}`; declare it in `sets`, or list its variants")
            }
            (false, Some(meant)) => {
                format!("`{owner}` has no variant `{name}`; did you mean `{meant}`?")
            }
            (false, None) => {
                format!("`{owner}` has no variant `{name}`; add it to the enum, or remove it here")
            }
        };
        errors.at(&member.name, message);
        meant.map(|meant| (is_set, meant))
    }
}

/// Reports and removes each `..` that leads back to its own set.
fn break_cycles(listed: &mut [Listed], names: &Names<'_>, errors: &mut Errors) {
    for own in (0..listed.len()).rev() {
        for (other, name) in std::mem::take(&mut listed[own].sets) {
            if other == own || reachable(listed, other).contains(&own) {
                let own = &names.sets[own];
                errors.at(&name, format!("`{own}` takes itself in through `..{name}`; remove this, or list the variants"));
            } else {
                listed[own].sets.push((other, name));
            }
        }
    }
}

fn reachable(listed: &[Listed], start: usize) -> BTreeSet<usize> {
    let (mut found, mut waiting) = (BTreeSet::new(), vec![start]);
    while let Some(set) = waiting.pop() {
        let others = listed[set].sets.iter().map(|(other, _)| *other);
        waiting.extend(others.filter(|other| found.insert(*other)));
    }
    found
}

/// A set holds a variant's fields, and not an enum that it could lend to a function of `&Self`.
fn check_functions(model: &Model<'_>, sets: &[Set], errors: &mut Errors) {
    // The enum's own key stands for each variant, and is reported once.
    let mut reported = BTreeSet::new();
    for set in sets {
        for variant in set.variants.iter().map(|position| &model.variants[*position]) {
            for (key, function, instead) in functions(model, variant) {
                if reported.insert((key, function.to_token_stream().to_string())) {
                    let (owner, set) = (&model.input.ident, &set.input.ident);
                    let message = format!(
                        "`{key}` takes `&{owner}`, and the set `{set}` is another type; put the key on the field that \
                         the function reads and have it take a reference to that, or use {instead}"
                    );
                    errors.at(function, message);
                }
            }
        }
    }
}

/// Each key that makes the variant call a function, the function, and what can replace it.
fn functions<'a>(
    model: &'a Model<'_>,
    variant: &'a Variant<'_>,
) -> impl Iterator<Item = (&'static str, &'a Path, &'static str)> {
    let own = match &variant.kind {
        Kind::Public(public) => Some(public),
        _ => None,
    };
    let chosen = |chooser: Option<&'a Chooser>| match chooser? {
        Chooser::Function { path, .. } => Some(path),
        Chooser::Field(_) => None,
    };
    let message = own.and_then(|public| match &public.message {
        MessageSource::Function(path) => Some(path),
        _ => None,
    });
    let condition = model.sent_as(variant).and_then(|public| public.condition.function.as_ref());
    let all = [
        ("status_with", chosen(own.and_then(|own| own.roles.status.as_ref())), "a `status` field"),
        ("code_with", chosen(own.and_then(|own| own.roles.code.as_ref())), "a `code` field"),
        ("message_with", message, "a `message` with placeholders"),
        ("retryable_if", condition, "a `retryable` field"),
    ];
    all.into_iter().filter_map(|(key, function, instead)| Some((key, function?, instead)))
}
