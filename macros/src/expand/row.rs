//! The runtime's `Row` for one variant.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::Ident;

use super::tokens::{layout, optional};
use crate::case::{letters_and_digits, name_of};
use crate::docs::{Doc, first_paragraph};
use crate::model::{HeaderSource, Kind, MessageSource, Model, Public, RetryClass, Variant};
use crate::names::has_attribute;

/// For a row that is a const of its own.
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
    let (code, error_type, status) = (&public.code.text, &public.error_type, public.status);
    let name = if model.is_enum() { name_of(variant.ident) } else { String::new() };
    let code_hash = code_hash(code);
    let description = description(public);
    let options = options(model, variant, public, description.is_none());
    let description = description.unwrap_or_default();
    let others = [
        message(variant, public).map(|message| quote!(message: #message)),
        retry(public.retry).map(|class| quote!(retry: #class)),
        (!details.is_empty()).then(|| quote!(details: &[#(#details),*])),
        options.map(|options| quote!(options: &#options)),
    ];
    // clippy would warn of defaults that no field takes.
    let defaults = others.iter().any(Option::is_none).then(|| quote!(..__apifault::DEFAULT_ROW));
    let others = others.into_iter().flatten();
    quote! {
        __apifault::Row {
            variant: #name,
            code: #code,
            code_hash: #code_hash,
            error_type: #error_type,
            status: #status,
            description: #description,
            #(#others,)*
            #defaults
        }
    }
}

/// `None` if all have their defaults.
fn options(
    model: &Model<'_>,
    variant: &Variant<'_>,
    public: &Public,
    defers_doc_comment: bool,
) -> Option<TokenStream> {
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

    let mut options = Options::default();
    options.set_option("doc_comment", defers_doc_comment.then(|| doc_comment(public)));
    options.set_option("wait_ms", public.wait_ms);
    options.set_flag(
        "retries_by_default",
        public.retry == RetryClass::Conditional && public.condition.by_default,
    );
    options.set_list("headers", &headers.collect::<Vec<_>>());
    options.set_option("grpc", public.grpc);
    options.set_option("help", public.help.as_ref());
    options.set_option("group", public.group.as_ref());
    options.set_option("log", log.map(|level| quote!(__apifault::LogLevel::#level)));
    options.set_flag("deprecated", is_deprecated);
    options.set_option("same_as", public.same_as.map(row_name).map(|other| quote!(&#other)));
    options.set_option("layout", public.envelope.as_ref().map(layout));
    options.set_option("docs_url", public.docs_url.as_ref());
    if let Kind::Internal { code, .. } = &variant.kind {
        options.set_option("internal_code", Some(&code.text));
    } else {
        options.set_flag("param_field", public.roles.param.is_some());
        options.set_flag("provider_errors_field", public.roles.provider_errors.is_some());
        options.set_flag("wait_field", public.roles.retry_after.is_some());
        options.set_flag("rate_limit_field", public.roles.rate_limit.is_some());
        options.set_flag("status_field", public.varying.status);
        options.set_flag("code_field", public.varying.code);
        options.set_flag("type_field", public.varying.error_type);
    }
    let fields = options.0;
    (!fields.is_empty())
        .then(|| quote!(__apifault::RowOptions { #(#fields,)* ..__apifault::DEFAULT_ROW_OPTIONS }))
}

/// The fields that differ from the defaults.
#[derive(Default)]
struct Options(Vec<TokenStream>);

impl Options {
    fn set(&mut self, name: &str, value: TokenStream) {
        let name = format_ident!("{name}");
        self.0.push(quote!(#name: #value));
    }

    fn set_option(&mut self, name: &str, value: Option<impl ToTokens>) {
        if let Some(value) = value {
            self.set(name, quote!(__apifault::Some(#value)));
        }
    }

    fn set_flag(&mut self, name: &str, value: bool) {
        if value {
            self.set(name, quote!(true));
        }
    }

    fn set_list(&mut self, name: &str, items: &[TokenStream]) {
        if !items.is_empty() {
            self.set(name, quote!(&[#(#items),*]));
        }
    }
}

/// `None` for a doc comment that the runtime must read.
fn description(public: &Public) -> Option<String> {
    let Doc::Text(doc) = &public.doc else { return None };
    let paragraph = first_paragraph(doc);
    // Without a doc comment, the text is the `message`, which is not rustdoc.
    let is_message = matches!(&public.message, MessageSource::Fixed(text) if text == doc);
    (is_message || !paragraph.contains('[')).then_some(paragraph)
}

fn doc_comment(public: &Public) -> TokenStream {
    let doc = match &public.doc {
        Doc::Expression(doc) => doc.to_token_stream(),
        Doc::Text(doc) => doc.to_token_stream(),
    };
    quote! {
        || {
            static __TEXT: __apifault::LazyLock<__apifault::Option<__apifault::String>> =
                __apifault::LazyLock::new(|| __apifault::description_in(#doc));
            __TEXT.as_deref()
        }
    }
}

fn message(variant: &Variant<'_>, public: &Public) -> Option<TokenStream> {
    match &public.message {
        MessageSource::Description => None,
        MessageSource::Fixed(text) => Some(quote!(__apifault::MessageSource::Fixed(#text))),
        MessageSource::Template(..)
        | MessageSource::Exposed(_)
        | MessageSource::Function(_)
        | MessageSource::FunctionOfAField(..) => {
            let has_fields = matches!(variant.kind, Kind::Public(_));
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

/// Codes that could share a gRPC reason have one hash.
pub fn code_hash(code: &str) -> u32 {
    hash(&letters_and_digits(code)) as u32
}

/// FNV-1a. Every crate's tables meet in one check, so the hash must be the same everywhere.
pub fn hash(text: &str) -> u64 {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    let hash = text.bytes().fold(0xcbf2_9ce4_8422_2325, step);
    // Codes differ in their last letters, which FNV mixes least.
    let hash = (hash ^ (hash >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    hash ^ (hash >> 32)
}
