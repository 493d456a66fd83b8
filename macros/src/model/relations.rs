//! Checks between the variants of one type.

use std::collections::HashMap;

use syn::spanned::Spanned;

use super::{Kind, Variant};
use crate::attr::{CodeFormat, Key};
use crate::case::name_of;
use crate::errors::{Errors, hint};

pub fn resolve_public_as(variants: &mut [Variant<'_>], errors: &mut Errors) {
    if !variants.iter().any(|variant| matches!(variant.kind, Kind::Internal { .. })) {
        return;
    }
    let names: Vec<_> = variants.iter().map(|variant| name_of(variant.ident)).collect();
    let positions: HashMap<_, _> = names.iter().zip(0..).collect();
    for index in 0..variants.len() {
        let Kind::Internal { public_as, .. } = &variants[index].kind else { continue };
        let name = name_of(public_as);
        let found = positions.get(&name).copied();
        let mistake = match found.map(|found: usize| (found, &variants[found].kind)) {
            Some((_, Kind::Public(_) | Kind::Broken)) => None,
            Some((found, _)) if found == index => {
                Some(format!("`{name}` cannot be public as itself; name a public variant"))
            }
            Some((_, Kind::Internal { .. })) => {
                Some(format!("`{name}` is internal too; name a variant without `public_as`"))
            }
            Some((_, Kind::Transparent { .. })) => {
                Some(format!("`{name}` is `transparent`; name a variant with a code of its own"))
            }
            None => {
                let known = names.iter().map(String::as_str);
                let hint = hint(&name, known, "name a public variant of this enum");
                Some(format!("there is no variant `{name}`; {hint}"))
            }
        };
        if let Some(mistake) = mistake {
            errors.at(public_as, mistake);
        } else if let Kind::Internal { target, .. } = &mut variants[index].kind {
            *target = found;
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
                    "give `{ident}` another `code`, or share this one with `public_as = {first}`"
                ),
            );
        }
    }
}
