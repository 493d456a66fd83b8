//! Checks between the variants of one type.

use std::cell::OnceCell;
use std::collections::HashMap;

use syn::Ident;
use syn::spanned::Spanned;

use super::variant::VariantInput;
use super::{Kind, Variant};
use crate::attr::{CodeFormat, Key};
use crate::case::{letters_and_digits, name_of};
use crate::errors::{Errors, hint};

/// Builds the variants, each `same_as` one after the variant that it names.
pub fn variants<'a>(
    sources: &[(VariantInput<'a, '_>, &'a syn::Fields)],
    errors: &mut Errors,
) -> Vec<Variant<'a>> {
    let is_shared = |source: &VariantInput<'_, '_>| source.keys.same_as.is_some();
    let mut variants: Vec<_> = sources
        .iter()
        .map(|(source, fields)| {
            (!is_shared(source)).then(|| Variant::new(source, fields, None, errors))
        })
        .collect();
    let names = Names::new(sources.iter().map(|(source, _)| source.ident));
    for (index, (source, fields)) in sources.iter().enumerate() {
        let Some(same_as) = source.keys.same_as.as_deref() else { continue };
        let kind_at = |at: usize| {
            variants[at].as_ref().filter(|_| !is_shared(&sources[at].0)).map(|v| &v.kind)
        };
        let found = names.find(same_as, errors).filter(|&found| {
            let mistake = match kind_at(found) {
                Some(Kind::Public(_) | Kind::Broken) => return true,
                _ if found == index => "cannot be the same as itself",
                None => "is `same_as` too",
                Some(Kind::Internal { .. }) => "is internal",
                Some(Kind::Transparent { .. }) => "is `transparent`",
            };
            errors.at(
                same_as,
                format!("`{same_as}` {mistake}; name a variant with a code of its own"),
            );
            false
        });
        let other = found.and_then(|found| match kind_at(found)? {
            Kind::Public(public) => Some((found, &**public)),
            _ => None,
        });
        let variant = Variant::new(source, fields, other, errors);
        let named = found.and_then(|at| variants[at].as_mut()).map(|named| &mut named.kind);
        if let (Some(Kind::Public(other)), Some(roles)) = (named, variant.roles()) {
            other.varying = other.varying.with(roles);
        }
        variants[index] = Some(variant);
    }
    let mut variants: Vec<_> = variants.into_iter().flatten().collect();
    resolve_public_as(&mut variants, &names, errors);
    variants
}

/// The position of each variant, worked out only for a type that asks.
struct Names<'a> {
    idents: Vec<&'a Ident>,
    positions: OnceCell<HashMap<String, usize>>,
}

impl<'a> Names<'a> {
    fn new(idents: impl Iterator<Item = &'a Ident>) -> Self {
        Self { idents: idents.collect(), positions: OnceCell::new() }
    }

    fn find(&self, wanted: &Ident, errors: &mut Errors) -> Option<usize> {
        let names = || self.idents.iter().map(|ident| name_of(ident));
        let name = name_of(wanted);
        let found = self.positions.get_or_init(|| names().zip(0..).collect()).get(&name).copied();
        if found.is_none() {
            let known: Vec<_> = names().collect();
            let hint =
                hint(&name, known.iter().map(String::as_str), "name a public variant of this enum");
            errors.at(wanted, format!("there is no variant `{name}`; {hint}"));
        }
        found
    }
}

fn resolve_public_as(variants: &mut [Variant<'_>], names: &Names<'_>, errors: &mut Errors) {
    for index in 0..variants.len() {
        let Kind::Internal { public_as, .. } = &variants[index].kind else { continue };
        let Some(found) = names.find(public_as, errors) else { continue };
        let mistake = match variants[found].kind {
            Kind::Public(_) | Kind::Broken => None,
            _ if found == index => Some("cannot be public as itself; name a public variant"),
            Kind::Internal { .. } => Some("is internal too; name a variant without `public_as`"),
            Kind::Transparent { .. } => {
                Some("is `transparent`; name a variant with a code of its own")
            }
        };
        if let Some(mistake) = mistake {
            errors.at(public_as, format!("`{}` {mistake}", name_of(public_as)));
        } else if let Kind::Internal { target, .. } = &mut variants[index].kind {
            *target = Some(found);
        }
    }
}

pub fn check_codes(
    variants: &[Variant<'_>],
    format: Option<&Key<CodeFormat>>,
    errors: &mut Errors,
) {
    let mut owners = HashMap::with_capacity(variants.len());
    for variant in variants {
        let (code, format) = match &variant.kind {
            Kind::Public(public) if public.same_as.is_some() => continue,
            Kind::Public(public) => (&public.code, format),
            Kind::Internal { code, .. } => (code, None),
            Kind::Transparent { .. } | Kind::Broken => continue,
        };
        let (ident, text) = (variant.ident, &code.text);
        if code.is_broken {
            continue;
        }
        if let Some(format) = format.filter(|format| !format.fits(text)) {
            let (kind, fix) = match code.is_default {
                true => ("default code", "add `code = \"…\"`"),
                false => ("code", "change the code or the format"),
            };
            let format = &format.tokens;
            let message =
                format!("the {kind} {text:?} does not fit `code_format = {format}`; {fix}");
            errors.at(&code.tokens, message);
        }
        let (first, first_code) = *owners.entry(text).or_insert((ident, code));
        if !std::ptr::eq(first_code, code) {
            errors.repeated(
                first_code.tokens.span(),
                code.tokens.span(),
                &format!("the code {text:?} is used by both `{first}` and `{ident}`"),
                &format!(
                    "give `{ident}` another `code`, or share this one with `same_as = {first}`, which \
                     keeps its own message, or `public_as = {first}`, which sends `{first}` in its place"
                ),
            );
        }
    }
}

/// A gRPC reason has no small letters and only one kind of punctuation.
pub fn check_reasons(variants: &[Variant<'_>], errors: &mut Errors) {
    let mut seen = HashMap::new();
    for variant in variants {
        let Kind::Public(public) = &variant.kind else { continue };
        let code = &public.code;
        let first = *seen.entry(letters_and_digits(&code.text)).or_insert(&code.text);
        if *first != code.text && public.same_as.is_none() {
            let fix = "make them differ in a letter or a digit";
            errors.at(
                &code.tokens,
                format!("the codes {first:?} and {:?} could share a gRPC reason; {fix}", code.text),
            );
        }
    }
}
