//! The other derives of a set, and their attributes. Each should mean for the set what it means for the enum.

use proc_macro2::Span;
use quote::{ToTokens, format_ident};
use syn::punctuated::Punctuated;
use syn::{
    Attribute, Data, DeriveInput, Expr, ExprLit, Ident, Lit, LitStr, Meta, Path, Token, Type,
    parse_quote,
};

use super::Model;
use crate::attr::{SetInput, SetList, ends_in, is_helper};
use crate::case::name_of;
use crate::errors::Errors;
use crate::names::has_attribute;

/// Each derive that acts only on marked variants, and its marker. A set that has none of the enum's
/// marked variants does not get the derive.
const MARKED_VARIANTS: [(&str, &str); 2] = [("Default", "default"), ("From", "from")];

/// Each derive, attribute and key that name a new type, which a copy would declare a second time.
const NAMING_KEYS: [(&str, &str, &str); 1] = [("EnumDiscriminants", "strum_discriminants", "name")];

/// The derives that are known not to look at the type in `#[serde(into = "…")]`, as schemars does.
const BLIND_TO_SERDE_INTO: [&str; 14] = [
    "Clone",
    "Copy",
    "Debug",
    "Default",
    "Deserialize",
    "Display",
    "Eq",
    "Error",
    "From",
    "Hash",
    "Ord",
    "PartialEq",
    "PartialOrd",
    "Snafu",
];

/// With this, displaydoc puts the enum's doc comment before each variant's.
const DOC_PREFIX: &str = "prefix_enum_doc_attributes";

/// A set with `#[serde(into = "…")]`, which compiles only if the user has a conversion for the set too.
pub struct SerdeInto {
    pub target: Type,
    pub key: Path,
    /// The type that the set's attribute names instead, so that a missing conversion is reported once.
    pub stand_in: Ident,
}

pub struct OtherDerives<'a> {
    whole: &'a DeriveInput,
    derives: Vec<&'a Path>,
    without: Vec<String>,
}

impl<'a> OtherDerives<'a> {
    pub fn new(model: &Model<'a>, list: &'a SetList, errors: &mut Errors) -> Self {
        let (debug, without): (Vec<_>, Vec<_>) =
            list.without.iter().partition(|name| *name == "Debug");
        for name in debug {
            errors.at(name, "every error needs `Debug`; take it out of `without`");
        }
        let mut without = Vec::from_iter(without.into_iter().map(name_of));
        for (derive, attribute, key) in NAMING_KEYS {
            let found = keys_of(&model.input.attrs, attribute).find(|own| own.path().is_ident(key));
            if let Some(found) = found.filter(|_| !without.iter().any(|name| name == attribute)) {
                let fix = format!("add `without = [{derive}, {attribute}]` to `sets`");
                errors
                    .at(found, format!("each set would declare a type of this name again; {fix}"));
                without.extend([derive, attribute].map(str::to_owned));
            }
        }
        let derives =
            list.derives.iter().filter(|derive| !without.iter().any(|name| ends_in(derive, name)));
        Self { whole: model.input, derives: derives.collect(), without }
    }

    /// Gives `input` its attributes. `all` are the enum's variants.
    pub fn add_to(
        &self,
        input: &mut DeriveInput,
        all: &[syn::Variant],
        set: &SetInput,
    ) -> Option<SerdeInto> {
        let Data::Enum(data) = &mut input.data else { return None };
        for variant in &mut data.variants {
            variant.attrs = self.copied(&variant.attrs).collect();
            for field in &mut variant.fields {
                field.attrs =
                    self.copied(&field.attrs).map(|attr| self.linking_to_the_enum(attr)).collect();
            }
        }
        let lacks_its_variant = |derive: &Path| {
            let mut markers = MARKED_VARIANTS.iter().filter(|(name, _)| ends_in(derive, name));
            markers
                .any(|(_, marker)| has_marker(all, marker) && !has_marker(&data.variants, marker))
        };
        let derives =
            Vec::from_iter(self.derives.iter().filter(|derive| !lacks_its_variant(derive)));

        let (docs, others): (Vec<_>, Vec<_>) =
            self.copied(&self.whole.attrs).partition(is_doc_comment);
        input.attrs = if has_attribute(&others, DOC_PREFIX) { docs } else { self.docs_of(set) };
        input.attrs.push(parse_quote!(#[derive(#(#derives),*)]));
        input.attrs.extend(others);
        // A link may be to a variant that the set lacks. The text must stay, since it can be the `Display`.
        if data
            .variants
            .iter()
            .flat_map(|variant| &variant.attrs)
            .chain(&input.attrs)
            .any(links_to_self)
        {
            input.attrs.push(parse_quote!(#[allow(rustdoc::broken_intra_doc_links)]));
        }

        let is_blind = |derive: &Path| BLIND_TO_SERDE_INTO.iter().any(|name| ends_in(derive, name));
        match Vec::from_iter(derives.into_iter().filter(|derive| !is_blind(derive)))[..] {
            [reader] if ends_in(reader, "Serialize") => replace_serde_into(input),
            _ => None,
        }
    }

    fn docs_of(&self, set: &SetInput) -> Vec<Attribute> {
        let doc = format!("Some of the variants of [`{}`].", self.whole.ident);
        if set.docs.is_empty() { vec![parse_quote!(#[doc = #doc])] } else { set.docs.clone() }
    }

    /// All but apifault's own attributes, which the derive has read from the enum.
    fn copied(&self, attrs: &[Attribute]) -> impl Iterator<Item = Attribute> {
        let is_foreign = |attr: &&Attribute| {
            !attr.path().is_ident("api") && !attr.path().is_ident("derive") && !is_helper(attr)
        };
        let is_wanted =
            |attr: &&Attribute| !self.without.iter().any(|name| ends_in(attr.path(), name));
        attrs.iter().filter(is_foreign).filter(is_wanted).cloned().map(|mut attr| {
            // The lint may fire for the enum alone.
            if let Meta::List(list) = &mut attr.meta
                && list.path.is_ident("expect")
            {
                list.path = Ident::new("allow", Span::call_site()).into();
            }
            attr
        })
    }

    fn linking_to_the_enum(&self, mut attr: Attribute) -> Attribute {
        if links_to_self(&attr)
            && let Meta::NameValue(pair) = &mut attr.meta
            && let Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) = &mut pair.value
        {
            *text = LitStr::new(
                &text.value().replace("Self::", &format!("{}::", self.whole.ident)),
                text.span(),
            );
        }
        attr
    }
}

pub fn has_derive(set: &DeriveInput, name: &str) -> bool {
    keys_of(&set.attrs, "derive").any(|derive| ends_in(derive.path(), name))
}

/// Those of each attribute `name` that is a plain list.
pub fn keys_of(attrs: &[Attribute], name: &str) -> impl Iterator<Item = Meta> {
    let lists = attrs.iter().filter(move |attr| attr.path().is_ident(name));
    lists
        .flat_map(|attr| attr.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated))
        .flatten()
}

/// Takes `key` out of each attribute `name`.
pub fn take_key(attrs: &mut [Attribute], name: &str, key: &str) -> Option<Meta> {
    let mut found = None;
    for attr in attrs {
        let (own, others): (Vec<_>, Vec<_>) =
            keys_of(std::slice::from_ref(attr), name).partition(|own| own.path().is_ident(key));
        if let Some(own) = own.into_iter().next() {
            let path = attr.path();
            (*attr, found) = (parse_quote!(#[#path(#(#others),*)]), Some(own));
        }
    }
    found
}

/// A generic set is left to serde's own errors.
fn replace_serde_into(set: &mut DeriveInput) -> Option<SerdeInto> {
    let into = keys_of(&set.attrs, "serde")
        .find(|key| key.path().is_ident("into") && set.generics.params.is_empty())?;
    let target = syn::parse2::<LitStr>(into.require_name_value().ok()?.value.to_token_stream())
        .ok()?
        .parse()
        .ok()?;
    let stand_in = format_ident!("__{}ForSerde", set.ident);
    let name = stand_in.to_string();
    take_key(&mut set.attrs, "serde", "into");
    set.attrs.push(parse_quote!(#[serde(into = #name)]));
    Some(SerdeInto { target, key: into.path().clone(), stand_in })
}

fn is_doc_comment(attr: &Attribute) -> bool {
    attr.path().is_ident("doc") && matches!(attr.meta, Meta::NameValue(_))
}

fn links_to_self(attr: &Attribute) -> bool {
    is_doc_comment(attr) && attr.to_token_stream().to_string().contains("Self::")
}

fn has_marker<'a>(variants: impl IntoIterator<Item = &'a syn::Variant>, marker: &str) -> bool {
    variants.into_iter().any(|variant| has_attribute(&variant.attrs, marker))
}
