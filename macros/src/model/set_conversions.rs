//! Which set of a nested enum each set holds, and which other types convert to it.
//!
//! One rule covers both: a set has what each set that it takes in has, unless it names its own.

use std::collections::BTreeMap;

use quote::ToTokens;
use syn::{Data, Ident, Type};

use super::set_attributes::{has_derive, keys_of};
use super::sets::Listed;
use super::{Kind, Model, Set, Variant, set_snafu};
use crate::attr::SetInput;
use crate::case::name_of;
use crate::errors::Errors;
use crate::names::{as_written, has_attribute, mentions};

/// By the position of a variant.
pub type Held = BTreeMap<usize, Type>;

/// A `From` impl for a set.
pub struct Conversion {
    pub source: Type,
    pub way: Way,
}

pub enum Way {
    /// By way of the set at this position.
    Through(usize),
    /// As the one field of the variant at this position.
    Holds(usize),
}

/// One for each set.
pub(super) fn held(
    model: &Model<'_>,
    sets: &[SetInput],
    listed: &[Listed],
    narrowest_first: &[usize],
    errors: &mut Errors,
) -> Vec<Held> {
    let mut all = vec![Held::new(); sets.len()];
    if listed.iter().flat_map(|set| &set.variants).all(|(_, held)| held.is_none()) {
        return all;
    }
    for (position, variant) in model.variants.iter().enumerate() {
        let name = name_of(variant.ident);
        // `None` for a set without the variant, and `Some(None)` for one that holds the whole nested enum.
        let mut choices: Vec<Option<Option<&Type>>> = vec![None; sets.len()];
        for &own in narrowest_first {
            let named = listed[own].variants.iter().find(|(own, _)| *own == name);
            let named = named.map(|(_, held)| {
                held.as_ref().filter(|held| can_hold(model, variant, held, errors))
            });
            choices[own] = named.or_else(|| {
                let mut taken = listed[own]
                    .sets
                    .iter()
                    .filter_map(|(other, name)| Some((name, choices[*other]?)));
                let first = taken.next()?;
                let Some(second) =
                    taken.find(|other| other.1.map(as_written) != first.1.map(as_written))
                else {
                    return Some(first.1);
                };
                errors.at(second.0, disagreement(&name, [first, second]));
                Some(None)
            });
            all[own].extend(choices[own].flatten().map(|held| (position, held.clone())));
        }
    }
    all
}

fn can_hold(model: &Model<'_>, variant: &Variant<'_>, held: &Type, errors: &mut Errors) -> bool {
    let name = variant.ident;
    let has_a_parameter = |ty: &Type| {
        let parameters =
            model.input.generics.params.iter().map(super::set_generics::name_of_parameter);
        mentions(ty.to_token_stream(), &|name| parameters.clone().any(|own| own == name))
    };
    let mistake = match variant.kind {
        Kind::Transparent { field, .. }
            if has_a_parameter(variant.fields[field].ty) || has_a_parameter(held) =>
        {
            format!(
                "`{name}` cannot hold a set, since the type has a generic parameter in it; write `{name}` alone"
            )
        }
        Kind::Transparent { .. } => return true,
        Kind::Broken => return false,
        Kind::Public(_) | Kind::Internal { .. } => {
            format!(
                "only a `transparent` variant can hold a set; mark `{name}` so, or write its name alone"
            )
        }
    };
    errors.at(held, mistake);
    false
}

fn disagreement(variant: &str, sets: [(&Ident, Option<&Type>); 2]) -> String {
    let [first, second] = sets.map(|(set, held)| match held {
        Some(held) => format!("`{set}` holds `{}`", as_written(held)),
        None => format!("`{set}` holds the whole enum"),
    });
    format!(
        "in `{variant}`, {first} and {second}; add `{variant}(Set)` with a set that takes in both, or `{variant}` \
         alone for the whole enum"
    )
}

/// Where a type is first turned into one of the enum's variants.
#[derive(Clone, Copy)]
struct Origin<'a> {
    source: &'a Type,
    set: usize,
    /// `None` for an impl that the user has written.
    variant: Option<usize>,
}

impl Origin<'_> {
    /// One variant wraps a value in the same way in each set.
    fn is_the_same_as(self, other: Self) -> bool {
        self.set == other.set || self.variant.is_some() && self.variant == other.variant
    }
}

pub(super) fn add_conversions(
    sets: &mut [Set],
    inputs: &[SetInput],
    narrowest_first: &[usize],
    errors: &mut Errors,
) {
    if inputs.iter().all(|set| set.sources.is_empty()) && sets.iter().all(|set| set.held.is_empty())
    {
        return;
    }
    let derived = Vec::from_iter(sets.iter().map(sources_by_derives));
    let mut origins = vec![BTreeMap::new(); sets.len()];
    let mut conversions = Vec::new();
    for &own in narrowest_first {
        let (named, holding) = own_origins(&sets[own], own, &inputs[own], &derived[own]);
        // A set already converts to itself, and to each that takes it in.
        let is_within = |name: &String| {
            sets[own].takes_in.iter().chain([&own]).any(|at| inputs[*at].name == name)
        };
        let mut inherited = BTreeMap::<&String, Origin<'_>>::new();
        let taken = sets[own].takes_in_directly.iter().flat_map(|other| &origins[*other]);
        for (name, &origin) in
            taken.filter(|(name, _)| !named.contains_key(*name) && !is_within(name))
        {
            let first = *inherited.entry(name).or_insert(origin);
            if !first.is_the_same_as(origin) {
                let [set, first, second] = [own, first.set, origin.set].map(|at| &inputs[at].name);
                errors.at(set, format!(
                    "`{name}` converts to `{set}` through both `{first}` and `{second}`; write `impl From<{name}> for \
                     {set}`, and add `: From<{name}>` after this set's list"
                ));
            }
        }
        let through = inherited
            .values()
            .map(|one| Conversion { source: one.source.clone(), way: Way::Through(one.set) });
        conversions.push((own, Vec::from_iter(holding.into_iter().chain(through))));
        let inherited =
            Vec::from_iter(inherited.into_iter().map(|(name, origin)| (name.clone(), origin)));
        origins[own] = named.into_iter().chain(inherited).collect();
    }
    for (own, conversions) in conversions {
        sets[own].conversions = conversions;
    }
}

/// The set's own ways by their source, and those of them that nobody else writes.
fn own_origins<'a>(
    set: &'a Set,
    own: usize,
    input: &'a SetInput,
    derived: &'a BTreeMap<usize, Type>,
) -> (BTreeMap<String, Origin<'a>>, Vec<Conversion>) {
    let origin = |variant, source| (as_written(source), Origin { source, set: own, variant });
    let by_derives = derived.iter().map(|(position, source)| origin(Some(*position), source));
    let by_hand = input.sources.iter().map(|source| origin(None, source));
    let mut all = BTreeMap::from_iter(by_derives.chain(by_hand));

    let mut holders = BTreeMap::<String, Vec<_>>::new();
    for (position, _) in variants_of(set).filter(|(_, variant)| variant.fields.len() == 1) {
        if let Some(held) = set.held.get(&position).filter(|_| !derived.contains_key(&position)) {
            holders.entry(as_written(held)).or_default().push((position, held));
        }
    }
    let mut holding = Vec::new();
    for (name, holders) in holders {
        // Of two variants that hold the same set, `?` must not pick one.
        if let ([(position, held)], false) = (&holders[..], all.contains_key(&name)) {
            holding.push(Conversion { source: (*held).clone(), way: Way::Holds(*position) });
            all.extend([origin(Some(*position), held)]);
        }
    }
    (all, holding)
}

/// Each with its position in the whole enum.
fn variants_of(set: &Set) -> impl Iterator<Item = (usize, &syn::Variant)> {
    let variants = match &set.input.data {
        Data::Enum(data) => Some(&data.variants),
        _ => None,
    };
    set.variants.iter().copied().zip(variants.into_iter().flatten())
}

/// The types for which thiserror, derive_more or snafu writes a `From` impl, by the position of the variant.
fn sources_by_derives(set: &Set) -> BTreeMap<usize, Type> {
    let is_skipped = |variant: &syn::Variant| {
        keys_of(&variant.attrs, "from")
            .any(|key| key.path().is_ident("skip") || key.path().is_ident("ignore"))
    };
    let is_marked =
        |variant: &syn::Variant| has_attribute(&variant.attrs, "from") && !is_skipped(variant);
    let converts_each =
        has_derive(&set.input, "From") && !variants_of(set).any(|(_, variant)| is_marked(variant));
    let source = |variant: &syn::Variant| {
        let is_converted = is_marked(variant) || converts_each && !is_skipped(variant);
        let only =
            variant.fields.iter().next().filter(|_| is_converted && variant.fields.len() == 1);
        let marked = variant.fields.iter().find(|field| has_attribute(&field.attrs, "from"));
        marked
            .or(only)
            .map(|field| field.ty.clone())
            .or_else(|| set_snafu::converted_source(variant))
    };
    variants_of(set).filter_map(|(position, variant)| Some((position, source(variant)?))).collect()
}
