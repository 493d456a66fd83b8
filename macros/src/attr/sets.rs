//! Reads `#[apifault::sets(...)]`.
//!
//! Only an attribute sees the enum's other derives, and only the derive sees the enum with `cfg`
//! applied. So the attribute writes what it knows into a helper attribute, and the derive does the rest.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{
    Attribute, Data, DeriveInput, Ident, Path, Token, Type, bracketed, parenthesized, parse_quote,
};

use super::items;
use crate::errors::Errors;
use crate::names::as_written;

const HELPER: &str = "__apifault_sets";
const USAGE: &str = "write `Name(Variant, ..OtherSet)`";

/// What the attribute has handed to the derive.
#[derive(Default)]
pub struct SetList {
    /// Without `ApiError`.
    pub derives: Vec<Path>,
    /// With those that `cfg` leaves out.
    pub variant_names: Vec<Ident>,
    pub sets: Vec<SetInput>,
    /// The derives and attributes that the sets do not get, each by the last part of its path.
    pub without: Vec<Ident>,
}

pub struct SetInput {
    pub docs: Vec<Attribute>,
    pub name: Ident,
    pub members: Vec<SetMember>,
    /// Each `T` in `: From<T>`.
    pub sources: Vec<Type>,
    /// Whether a mistake in its list has been reported.
    pub is_broken: bool,
}

pub struct SetMember {
    pub name: Ident,
    /// Whether `..` comes before the name.
    pub is_spread: bool,
    /// The nested enum's set in `Variant(Set)`.
    pub held: Option<Type>,
}

/// The attribute's expansion.
pub fn hand_to_the_derive(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let Ok(mut input) = syn::parse2::<DeriveInput>(item.clone()) else {
        errors.at_the_attribute("`sets` goes on an enum that derives `ApiError`; move it there");
        return [errors.into_tokens(), item].into_iter().collect();
    };
    let (own, others): (Vec<_>, Vec<_>) =
        derives(&input).partition(|path| ends_in(path, "ApiError"));
    let mistake = match &input.data {
        Data::Enum(data) if !own.is_empty() && others.iter().any(|path| ends_in(path, "Debug")) => {
            let names = data.variants.iter().map(|variant| &variant.ident);
            let helper = Ident::new(HELPER, input.ident.span());
            input.attrs.push(parse_quote!(#[#helper([#(#others),*] [#(#names),*] #arguments)]));
            return input.into_token_stream();
        }
        Data::Enum(_) => {
            "`sets` needs `#[derive(Debug, ApiError)]` below it; move it above every `derive`, and derive both"
        }
        _ => {
            "only an enum has variants to make sets of; remove `sets`, and return this type as it is"
        }
    };
    errors.at_the_attribute(mistake);
    // With an alias for each set, the places that name one add no errors of their own.
    let (visibility, ident) = (&input.vis, &input.ident);
    let (parameters, type_arguments, _) = input.generics.split_for_impl();
    let aliases =
        read_sets(arguments, &mut Vec::new(), &mut Errors::default()).into_iter().map(|set| {
            let name = set.name;
            quote!(#[allow(warnings)] #visibility type #name #parameters = #ident #type_arguments;)
        });
    let errors = errors.into_tokens();
    quote!(#errors #item #(#aliases)*)
}

fn derives(input: &DeriveInput) -> impl Iterator<Item = Path> {
    let lists = input.attrs.iter().filter(|attr| attr.path().is_ident("derive"));
    lists
        .flat_map(|list| list.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated))
        .flatten()
}

pub fn ends_in(path: &Path, name: &str) -> bool {
    path.segments.last().is_some_and(|last| last.ident == name)
}

pub fn is_helper(attr: &Attribute) -> bool {
    attr.path().is_ident(HELPER)
}

impl SetList {
    pub fn new(input: &DeriveInput, errors: &mut Errors) -> Self {
        let mut list = Self::default();
        for helper in input.attrs.iter().filter(|attr| is_helper(attr)) {
            let arguments = helper.parse_args_with(|tokens: ParseStream<'_>| {
                list.derives = in_brackets(tokens)?;
                list.variant_names = in_brackets(tokens)?;
                tokens.parse::<TokenStream>()
            });
            match arguments {
                Ok(arguments) if !arguments.is_empty() => {
                    list.sets.extend(read_sets(arguments, &mut list.without, errors))
                }
                _ => {
                    errors.at(&input.ident, format!("`sets` lists no set; {USAGE} in its brackets"))
                }
            }
        }
        list
    }
}

fn in_brackets<T: syn::parse::Parse>(tokens: ParseStream<'_>) -> syn::Result<Vec<T>> {
    let inside;
    bracketed!(inside in tokens);
    Ok(inside.parse_terminated(T::parse, Token![,])?.into_iter().collect())
}

fn read_sets(
    arguments: TokenStream,
    without: &mut Vec<Ident>,
    errors: &mut Errors,
) -> Vec<SetInput> {
    let mut sets = Vec::new();
    for item in items::split(arguments) {
        let tokens = quote!(#(#item)*);
        if let [TokenTree::Ident(key), TokenTree::Punct(equals), list @ ..] = &*item
            && key == "without"
            && equals.as_char() == '='
        {
            match in_brackets::<Path>.parse2(quote!(#(#list)*)) {
                Ok(paths) => without.extend(
                    paths.iter().filter_map(|path| Some(path.segments.last()?.ident.clone())),
                ),
                Err(_) => {
                    errors.at(tokens, "malformed `without`; write `without = [Serialize, serde]`")
                }
            }
            continue;
        }
        let attributes_and_rest = |tokens: ParseStream<'_>| {
            Ok((Attribute::parse_outer(tokens)?, tokens.parse::<TokenStream>()?))
        };
        let (mut docs, rest) = attributes_and_rest.parse2(tokens.clone()).unwrap_or_default();
        for other in docs.extract_if(.., |attr| !attr.path().is_ident("doc")) {
            errors.at(
                other,
                "a set takes only a doc comment; put this on the enum, and each set gets it",
            );
        }
        let rest = Vec::from_iter(rest);
        let (name, (members, is_broken), sources) = match &*rest {
            [name, TokenTree::Group(list), after @ ..]
                if after.first().is_none_or(|colon| colon.to_string() == ":") =>
            {
                (
                    as_name(name),
                    read_members(list.stream(), errors),
                    Some(read_sources(after, errors)),
                )
            }
            _ => (rest.iter().find_map(as_name), (Vec::new(), true), None),
        };
        if name.is_none() || sources.is_none() {
            errors.at(tokens, format!("malformed set; {USAGE}, with a comma between two sets"));
        }
        let sources = sources.unwrap_or_default();
        sets.extend(name.map(|name| SetInput { docs, name, members, sources, is_broken }));
    }
    sets
}

/// `tokens` is empty, or like `: From<A> + From<B>`.
fn read_sources(tokens: &[TokenTree], errors: &mut Errors) -> Vec<Type> {
    let Some((_colon, bounds)) = tokens.split_first() else { return Vec::new() };
    let source = |tokens: ParseStream<'_>| {
        if tokens.parse::<Ident>()? != "From" {
            return Err(tokens.error("expected `From`"));
        }
        let (_, source, _) =
            (tokens.parse::<Token![<]>()?, tokens.parse::<Type>()?, tokens.parse::<Token![>]>()?);
        Ok(source)
    };
    let all = |tokens: ParseStream<'_>| {
        Punctuated::<_, Token![+]>::parse_separated_nonempty_with(tokens, source)
    };
    all.parse2(quote!(#(#bounds)*)).map(Vec::from_iter).unwrap_or_else(|_| {
        errors.at(
            quote!(#(#tokens)*),
            "malformed conversions; write `: From<Type>`, with `+` between two",
        );
        Vec::new()
    })
}

/// The members, and whether one is malformed.
fn read_members(list: TokenStream, errors: &mut Errors) -> (Vec<SetMember>, bool) {
    let (mut members, mut is_broken) = (Vec::new(), false);
    for item in items::split(list) {
        let tokens = quote!(#(#item)*);
        let Ok(member) = read_member.parse2(tokens.clone()) else {
            let path = |tokens: ParseStream<'_>| {
                tokens.parse::<Token![..]>().and_then(|_| tokens.parse::<Path>())
            };
            let message = match path.parse2(tokens.clone()) {
                Ok(path) => format!(
                    "`..` takes only this enum's sets; to hold a set of a nested enum, name its `transparent` \
                     variant, as in `Variant({})`",
                    as_written(&path)
                ),
                Err(_) => {
                    "malformed member; write a variant's name alone, or `..` and a set's name"
                        .to_owned()
                }
            };
            errors.at(tokens, message);
            is_broken = true;
            continue;
        };
        members.push(member);
    }
    (members, is_broken)
}

fn read_member(tokens: ParseStream<'_>) -> syn::Result<SetMember> {
    let is_spread = tokens.parse::<Option<Token![..]>>()?.is_some();
    let (name, mut held) = (tokens.parse()?, None);
    if !is_spread && !tokens.is_empty() {
        let inside;
        parenthesized!(inside in tokens);
        held = Some(inside.parse()?);
    }
    Ok(SetMember { name, is_spread, held })
}

/// `None` for a keyword too.
fn as_name(token: &TokenTree) -> Option<Ident> {
    syn::parse2(token.to_token_stream()).ok()
}
