//! Warns of a flat detail that is never sent, because a member of the envelope has its key.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::spanned::Spanned;

use super::lints::warning_unless;
use super::nested::link;
use super::tokens::with_static_lifetimes;
use super::types::{is_recursive, means_the_same_outside};
use crate::model::{Kind, Model, Variant};

pub fn warnings(model: &Model<'_>) -> TokenStream {
    model.variants.iter().filter_map(|variant| of_variant(model, variant)).collect()
}

fn of_variant(model: &Model<'_>, variant: &Variant<'_>) -> Option<TokenStream> {
    let own_envelope = match &variant.kind {
        Kind::Public(public) => &public.envelope,
        Kind::Transparent { envelope, .. } => envelope,
        Kind::Internal { .. } | Kind::Broken => return None,
    };
    let envelope = own_envelope.as_ref().or(model.envelope.as_ref())?;
    let body = quote!(<#envelope as __apifault::Envelope>::BODY);
    let warning = |span, text: &str, is_hidden: TokenStream| {
        warning_unless(
            span,
            text,
            Some(quote!(__apifault::HiddenDetailProbe::<{ #is_hidden }>::FOUND)),
        )
    };
    let mut warnings = TokenStream::new();
    for (key, field) in &variant.roles()?.detail {
        let text = format!(
            "the detail {key:?} is never sent, since a member of the envelope has that key; give it \
             another with `detail = \"key\"`"
        );
        let span = variant.fields[*field].ty.span();
        warnings.extend(warning(span, &text, quote!(__apifault::hides_detail(#body, #key))));
    }
    let Kind::Transparent { field, .. } = variant.kind else { return Some(warnings) };
    let ty = variant.fields[field].ty;
    if means_the_same_outside(model.input, ty) && !is_recursive(model.input, ty) {
        let text = "a detail of this type is never sent, since a member of the envelope has its key; \
                    give it another with `detail = \"key\"`";
        let nested = with_static_lifetimes(ty.to_token_stream(), &model.input.generics);
        let link = link(&nested, &quote!(__apifault::MaxDepth));
        warnings.extend(warning(
            ty.span(),
            text,
            quote!(__apifault::hides_nested_detail(#body, #link)),
        ));
    }
    Some(warnings)
}
