//! Likely mistakes that must go on compiling.

use proc_macro2::Span;
use syn::Type;
use syn::spanned::Spanned;

use super::variant::VariantInput;
use super::{Kind, MessageSource, Variant};
use crate::attr::Expose;
use crate::docs;

pub struct Warning<'a> {
    pub span: Span,
    pub text: String,
    /// The warning holds only if this type is an `ApiError`, which the macro cannot tell.
    pub if_api_error: Option<&'a Type>,
}

pub fn of<'a>(
    variant: &Variant<'a>,
    source: &VariantInput<'_, '_>,
) -> impl Iterator<Item = Warning<'a>> + use<'a> {
    [masked_inner_error(variant, source), placeholder_in_doc(variant), odd_code(source)]
        .into_iter()
        .flatten()
}

/// An enum's `expose` that no variant takes its message from.
pub fn idle_expose<'a>(
    variants: &[Variant<'a>],
    sources: &[(VariantInput<'_, '_>, &syn::Fields)],
) -> Option<Warning<'a>> {
    let expose = sources.first()?.0.defaults.expose.as_ref().filter(|key| ***key != Expose::No)?;
    let without_their_own = variants.iter().zip(sources).filter_map(|(variant, (source, _))| {
        let Kind::Public(public) = &variant.kind else { return None };
        source.keys.expose.is_none().then_some(public)
    });
    let mut skips_a_5xx = false;
    for public in without_their_own {
        match public.message {
            MessageSource::Exposed(_) => return None,
            MessageSource::Description => skips_a_5xx |= public.status >= 500,
            _ => {}
        }
    }
    let text = match skips_a_5xx && **expose == Expose::Yes {
        true => {
            "`expose` reaches no variant, since it skips those that are declared as 5xx; write \
             `expose = \"all\"` to send their `Display` too, or remove it"
        }
        false => {
            "`expose` reaches no variant; remove it, or put it on the nested type or the variant \
             whose `Display` is to be sent"
        }
    };
    Some(Warning { span: expose.key.span(), text: text.to_owned(), if_api_error: None })
}

fn masked_inner_error<'a>(
    variant: &Variant<'a>,
    source: &VariantInput<'_, '_>,
) -> Option<Warning<'a>> {
    let ([field], Some(status)) = (&*variant.fields, &source.defaults.status) else { return None };
    let has_keys = !source.keys.given.is_empty() || field.has_keys;
    let (name, status) = (variant.ident, status.0);
    (!has_keys).then(|| Warning {
        span: name.span(),
        text: format!(
            "`{name}` holds an `ApiError`, but is sent with the enum's status {status}; add \
             `#[api(transparent)]` to send that error, or `#[api(status = {status})]` to hide it"
        ),
        if_api_error: Some(field.ty),
    })
}

fn placeholder_in_doc<'a>(variant: &Variant<'a>) -> Option<Warning<'a>> {
    let Kind::Public(public) = &variant.kind else { return None };
    if variant.fields.is_empty() || !matches!(public.message, MessageSource::Description) {
        return None;
    }
    let paragraph = docs::first_paragraph(&docs::readable_text(variant.attrs)).replace("{{", "");
    // In a code span it is more likely a route.
    let prose: String = paragraph.split('`').step_by(2).collect();
    let is_used =
        |name: &String| ['}', ':'].iter().any(|end| prose.contains(&format!("{{{name}{end}")));
    let name = variant.fields.iter().map(super::Field::name).find(is_used)?;
    Some(Warning {
        span: variant.ident.span(),
        text: format!(
            "the doc comment is the message, and `{{{name}}}` in it is sent as it is written; \
             move the text to `#[api(message = \"…\")]` to fill in the field"
        ),
        if_api_error: None,
    })
}

fn odd_code<'a>(source: &VariantInput<'_, '_>) -> Option<Warning<'a>> {
    let code = source.keys.code.as_ref()?;
    let text = &code.0;
    (text.trim() != text || text.contains(char::is_control)).then(|| Warning {
        span: code.tokens.span(),
        text: format!(
            "the code {text:?} has a control character or space at an end, which callers would \
             have to match; remove it"
        ),
        if_api_error: None,
    })
}
