//! The declaration of a set: a copy of the enum with fewer variants, for the other derives to work on.

use std::collections::BTreeSet;

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::{
    Attribute, Data, DataEnum, DeriveInput, Expr, ExprLit, GenericParam, Generics, Ident, Lit,
    LitStr, Meta, Path, Token, WherePredicate, parse_quote,
};

use super::Model;
use crate::attr::{SetInput, ends_in, is_helper};
use crate::names::mentions;

/// The enum with its name in place of `Self`, which would mean something else in a set. `None` if
/// nothing needs to change.
pub fn with_self_spelled_out(input: &DeriveInput) -> Option<DeriveInput> {
    input.attrs.iter().find(|attr| is_helper(attr))?;
    let (ident, arguments) = (&input.ident, input.generics.split_for_impl().1);
    let arguments = arguments.as_turbofish();
    syn::parse2(replace_self(input.to_token_stream(), &quote!(#ident #arguments))).ok()
}

fn replace_self(tokens: TokenStream, name: &TokenStream) -> TokenStream {
    let replace = |token| match token {
        TokenTree::Ident(ident) if ident == "Self" => name.clone(),
        TokenTree::Group(group) => {
            let mut replaced = Group::new(group.delimiter(), replace_self(group.stream(), name));
            replaced.set_span(group.span());
            replaced.into_token_stream()
        }
        other => other.into(),
    };
    tokens.into_iter().map(replace).collect()
}

/// The set's enum, and the part of the `bound` key that applies to it.
pub fn declaration(
    model: &Model<'_>,
    derives: &[Path],
    set: &SetInput,
    positions: &BTreeSet<usize>,
) -> (DeriveInput, Option<Vec<WherePredicate>>) {
    let owner = &model.input.ident;
    let mut variants = Punctuated::<syn::Variant, Token![,]>::new();
    if let Data::Enum(whole) = &model.input.data {
        variants.extend(positions.iter().map(|position| whole.variants[*position].clone()));
    }
    for variant in &mut variants {
        variant.attrs = copied(&variant.attrs, owner).collect();
        for field in &mut variant.fields {
            field.attrs = copied(&field.attrs, owner).collect();
        }
    }

    let has_default = variants
        .iter()
        .flat_map(|variant| &variant.attrs)
        .any(|attr| attr.path().is_ident("default"));
    let derives: Vec<_> =
        derives.iter().filter(|path| has_default || !ends_in(path, "Default")).collect();
    let mut attrs = set.docs.clone();
    if attrs.is_empty() {
        let doc = format!("Some of the variants of [`{owner}`].");
        attrs.push(parse_quote!(#[doc = #doc]));
    }
    attrs.push(parse_quote!(#[derive(#(#derives),*)]));
    attrs.extend(copied(&model.input.attrs, owner).filter(|attr| !is_doc_comment(attr)));
    if derives.iter().any(|path| ends_in(path, "Snafu")) {
        give_selectors_a_module(&mut attrs);
    }

    let unused = Unused::among(&model.input.generics, &variants);
    let bound = model
        .bound
        .as_ref()
        .map(|bound| bound.iter().filter(|own| unused.spares(own)).cloned().collect());
    // With the derive's span, lints leave it alone: its variants may all have one prefix, say.
    let mut ident = set.name.clone();
    ident.set_span(Span::call_site().located_at(ident.span()));
    let input = DeriveInput {
        attrs,
        vis: model.input.vis.clone(),
        ident,
        generics: unused.removed_from(&model.input.generics),
        data: Data::Enum(DataEnum {
            enum_token: <_>::default(),
            brace_token: <_>::default(),
            variants,
        }),
    };
    (input, bound)
}

fn is_doc_comment(attr: &Attribute) -> bool {
    attr.path().is_ident("doc") && matches!(attr.meta, Meta::NameValue(_))
}

/// All but apifault's own attributes, which the derive has read from the enum.
fn copied(attrs: &[Attribute], owner: &Ident) -> impl Iterator<Item = Attribute> {
    let is_foreign = |attr: &&Attribute| {
        !attr.path().is_ident("api") && !attr.path().is_ident("derive") && !is_helper(attr)
    };
    attrs.iter().filter(is_foreign).cloned().map(move |mut attr| {
        match &mut attr.meta {
            // The lint may fire for the enum alone.
            Meta::List(list) if list.path.is_ident("expect") => {
                list.path = Ident::new("allow", Span::call_site()).into();
            }
            // A link may be to a variant that the set lacks.
            Meta::NameValue(pair) if pair.path.is_ident("doc") => {
                if let Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) = &mut pair.value
                    && text.value().contains("Self::")
                {
                    *text = LitStr::new(
                        &text.value().replace("Self::", &format!("{owner}::")),
                        text.span(),
                    );
                }
            }
            _ => {}
        }
        attr
    })
}

/// snafu writes a struct for each variant, whose name the enum's has taken.
fn give_selectors_a_module(attrs: &mut Vec<Attribute>) {
    for attr in attrs.iter_mut().filter(|attr| attr.path().is_ident("snafu")) {
        if let Ok(keys) = attr.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated) {
            let others = keys.iter().filter(|key| !key.path().is_ident("module"));
            *attr = parse_quote!(#[snafu(#(#others),*)]);
        }
    }
    attrs.push(parse_quote!(#[snafu(module)]));
}

/// The generic parameters that no field of a set has, and which Rust therefore forbids it.
struct Unused(Vec<Ident>);

impl Unused {
    fn among(generics: &Generics, variants: &Punctuated<syn::Variant, Token![,]>) -> Self {
        let fields = || variants.iter().flat_map(|variant| &variant.fields);
        let is_unused = |name: &&Ident| {
            !fields().any(|field| mentions(field.ty.to_token_stream(), &|ident| ident == *name))
        };
        Self(generics.params.iter().map(name_of_parameter).filter(is_unused).cloned().collect())
    }

    fn spares(&self, syntax: &impl ToTokens) -> bool {
        !mentions(syntax.to_token_stream(), &|ident| self.0.contains(ident))
    }

    fn removed_from(&self, generics: &Generics) -> Generics {
        let mut kept = Generics::default();
        for parameter in generics.params.iter().filter(|own| self.spares(name_of_parameter(own))) {
            let mut parameter = parameter.clone();
            match &mut parameter {
                GenericParam::Type(own) => {
                    own.bounds = self.only_spared(&own.bounds);
                    own.default.take_if(|(_, default)| !self.spares(default));
                }
                GenericParam::Lifetime(own) => own.bounds = self.only_spared(&own.bounds),
                GenericParam::Const(_) => {}
            }
            kept.params.push(parameter);
        }
        if let Some(clause) = &generics.where_clause {
            kept.make_where_clause().predicates = self.only_spared(&clause.predicates);
        }
        kept
    }

    fn only_spared<T: ToTokens + Clone, P: Default>(
        &self,
        list: &Punctuated<T, P>,
    ) -> Punctuated<T, P> {
        list.iter().filter(|item| self.spares(item)).cloned().collect()
    }
}

fn name_of_parameter(parameter: &GenericParam) -> &Ident {
    match parameter {
        GenericParam::Type(own) => &own.ident,
        GenericParam::Lifetime(own) => &own.lifetime.ident,
        GenericParam::Const(own) => &own.ident,
    }
}
