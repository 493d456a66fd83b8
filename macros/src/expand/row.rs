//! The runtime's `Row` for one variant.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::Ident;

use super::tokens::{has_attribute, layout, optional};
use crate::case::{letters_and_digits, name_of};
use crate::docs::{Doc, first_paragraph};
use crate::model::{HeaderSource, Kind, MessageSource, Model, Public, RetryClass, Variant};

/// Each row is a const of its own, since rustc's time grows with the square of an expression's size.
pub fn row_name(variant_position: usize) -> Ident {
    format_ident!("__ROW{variant_position}")
}

/// An internal variant is sent as `public`, but has none of its fields.
pub fn row(
    model: &Model<'_>,
    variant: &Variant<'_>,
    public: &Public,
    details: &[TokenStream],
) -> TokenStream {
    let internal_code = match &variant.kind {
        Kind::Internal { code, .. } => Some(&code.text),
        _ => None,
    };
    let has_fields = internal_code.is_none();
    let headers = public.roles.headers.iter().map(|(name, source)| {
        let value = optional(match source {
            HeaderSource::Fixed(value) => Some(value),
            HeaderSource::Field(_) => None,
        });
        quote!((#name, #value))
    });
    let log = variant.log.or(public.log).map(|level| format_ident!("{}", level.0));
    let is_deprecated = has_attribute(variant.attrs, "deprecated")
        || has_attribute(&model.input.attrs, "deprecated");

    let mut row = RowFields::default();
    row.set_if("variant", model.is_enum().then(|| name_of(variant.ident)));
    row.set("code", &public.code.text);
    row.set("code_hash", hash(&letters_and_digits(&public.code.text)) as u32);
    row.set("error_type", &public.error_type);
    row.set("status", public.status);
    row.set("description", description(public));
    row.set_if("message", message(public, has_fields));
    row.set_if("retry", retry(public.retry));
    row.set_option("wait_ms", public.wait_ms);
    row.set_list("details", details);
    row.set_list("headers", &headers.collect::<Vec<_>>());
    row.set_option("grpc", public.grpc);
    row.set_option("help", public.help.as_ref());
    row.set_option("group", public.group.as_ref());
    row.set_option("log", log.map(|level| quote!(__apifault::LogLevel::#level)));
    row.set_flag("deprecated", is_deprecated);
    row.set_option("internal_code", internal_code);
    row.set_option("same_as", public.same_as.map(row_name).map(|other| quote!(&#other)));
    row.set_option("layout", public.envelope.as_ref().map(layout));
    row.set_option("docs_url", public.docs_url.as_ref());
    if has_fields {
        row.set_flag("param_field", public.roles.param.is_some());
        row.set_flag("provider_errors_field", public.roles.provider_errors.is_some());
        row.set_flag("wait_field", public.roles.retry_after.is_some());
        row.set_flag("rate_limit_field", public.roles.rate_limit.is_some());
        row.set_flag("status_field", public.varying.status);
        row.set_flag("code_field", public.varying.code);
        row.set_flag("type_field", public.varying.error_type);
    }
    let fields = row.0;
    quote!(__apifault::Row { #fields ..__apifault::Row::DEFAULT })
}

/// The fields that differ from `Row::DEFAULT`.
#[derive(Default)]
struct RowFields(TokenStream);

impl RowFields {
    fn set(&mut self, name: &str, value: impl ToTokens) {
        let name = format_ident!("{name}");
        self.0.extend(quote!(#name: #value,));
    }

    fn set_if(&mut self, name: &str, value: Option<impl ToTokens>) {
        if let Some(value) = value {
            self.set(name, value);
        }
    }

    /// For a field that is an `Option` itself.
    fn set_option(&mut self, name: &str, value: Option<impl ToTokens>) {
        self.set_if(name, value.map(|value| quote!(__apifault::Some(#value))));
    }

    fn set_flag(&mut self, name: &str, value: bool) {
        self.set_if(name, value.then_some(true));
    }

    fn set_list(&mut self, name: &str, items: &[TokenStream]) {
        self.set_if(name, (!items.is_empty()).then(|| quote!(&[#(#items),*])));
    }
}

fn description(public: &Public) -> TokenStream {
    let doc = match &public.doc {
        Doc::Expression(doc) => doc.to_token_stream(),
        Doc::Text(doc) => {
            let paragraph = first_paragraph(doc);
            if paragraph.is_empty() {
                return quote!(__apifault::Description::ReasonPhrase);
            }
            // Without a doc comment, the text is the `message`, which is not rustdoc.
            let is_message = matches!(&public.message, MessageSource::Fixed(text) if text == doc);
            if is_message || !paragraph.contains('[') {
                return quote!(__apifault::Description::Text(#paragraph));
            }
            doc.to_token_stream()
        }
    };
    quote! {
        __apifault::Description::FromDocComment(|| {
            static __TEXT: __apifault::LazyLock<__apifault::Option<__apifault::String>> =
                __apifault::LazyLock::new(|| __apifault::description_in(#doc));
            __TEXT.as_deref()
        })
    }
}

fn message(public: &Public, has_fields: bool) -> Option<TokenStream> {
    match &public.message {
        MessageSource::Description => None,
        MessageSource::Fixed(text) => Some(quote!(__apifault::MessageSource::Fixed(#text))),
        MessageSource::Template(..) | MessageSource::Exposed(_) => {
            has_fields.then(|| quote!(__apifault::MessageSource::Value))
        }
    }
}

fn retry(class: RetryClass) -> Option<TokenStream> {
    match class {
        RetryClass::Never => None,
        RetryClass::Always => Some(quote!(__apifault::RetryClass::Always)),
        RetryClass::Conditional => Some(quote!(__apifault::RetryClass::Conditional)),
        RetryClass::Pending => Some(quote!(__apifault::RetryClass::Pending)),
    }
}

/// FNV-1a. Every crate's tables meet in one check, so the hash must be the same everywhere.
pub fn hash(text: &str) -> u64 {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    let hash = text.bytes().fold(0xcbf2_9ce4_8422_2325, step);
    // Codes differ in their last letters, which FNV mixes least.
    let hash = (hash ^ (hash >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    hash ^ (hash >> 32)
}
