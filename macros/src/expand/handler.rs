//! The `errors` attribute's output: the handler, with one more type in its `responses(…)`, and that type.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{
    FnArg, GenericArgument, Ident, Path, PathArguments, ReturnType, Signature, Type, parse_quote,
};

use super::tokens::{located_at, with_static_lifetimes};
use crate::attr::{Handler, Listed};
use crate::case::name_of;
use crate::names::mentions;

pub fn handler(handler: &Handler, version: &str) -> TokenStream {
    let Handler { crate_path, list, route, signature, around: [before, after] } = handler;
    let name = format_ident!("__errors_of_{}", signature.ident, span = Span::call_site());
    let version = format_ident!("{version}");
    let (attribute, others, responses) =
        (&route.attribute.path, &route.attribute.tokens, &route.responses);

    // In `responses(…)` a later one replaces an earlier one, so ours must include what it replaces.
    let written = Vec::from_iter(route.possible_errors());
    let written = if written.is_empty() {
        quote!(__apifault::#version::Responses::new())
    } else {
        quote!({
            enum __Written {}
            #[#attribute(get, path = "/", impl_for = __Written, responses(#(#written),*))]
            fn __written() {}
            <__Written as __apifault::#version::Path>::operation().responses.responses
        })
    };
    let (place, returned) = match &signature.output {
        ReturnType::Default => (signature.ident.to_token_stream(), error_in(&quote!(()))),
        ReturnType::Type(_, ty) => (ty.to_token_stream(), error_in(&nameable(ty, signature))),
    };
    let own = if list.is_empty() {
        vec![codes(place, &returned)]
    } else {
        list.iter().map(listed).map(|codes| quote!(#returned.sending(#codes))).collect()
    };
    let rejections = rejections(signature);
    quote! {
        #before [#attribute(responses(#(#responses,)* #name), #others)] #after

        #[allow(non_camel_case_types)]
        enum #name {}
        impl #crate_path::__private::#version::IntoResponses for #name {
            fn responses() -> #crate_path::__private::#version::Responses {
                use #crate_path::__private::handler::prelude::*;
                __apifault::#version::of_a_handler(#written, &[#(#own,)* #(#rejections,)*])
            }
        }
    }
}

/// Three steps lead through `Result<_, Located<Box<E>>>`.
fn error_in(ty: &TokenStream) -> TokenStream {
    quote!(__apifault::handler::Probe::<#ty>::NEW.inner().inner().inner())
}

/// If `probe` stands for no error type, that is reported at `place`.
fn codes(place: impl ToTokens, probe: &TokenStream) -> TokenStream {
    let probe = located_at(&place, probe.clone());
    let function = located_at(place, quote!(__apifault::handler::codes));
    quote!(#function(#probe))
}

/// `ty` as it can be written outside the function, with `()` for each part that cannot.
fn nameable(ty: &Type, signature: &Signature) -> TokenStream {
    let mut ty = ty;
    while let Type::Group(syn::TypeGroup { elem, .. }) | Type::Paren(syn::TypeParen { elem, .. }) =
        ty
    {
        ty = elem;
    }
    let mut ty = ty.clone();
    if let Type::Path(path) = &mut ty
        && let Some(PathArguments::AngleBracketed(list)) =
            path.path.segments.last_mut().map(|last| &mut last.arguments)
    {
        // `Sse<()>` would break a bound, so the whole argument goes.
        for argument in list.args.iter_mut().filter(|one| is_local(one, signature)) {
            *argument = GenericArgument::Type(parse_quote!(()));
        }
    }
    if is_local(&ty, signature) {
        return quote!(());
    }
    with_static_lifetimes(ty.into_token_stream(), &signature.generics)
}

/// Whether it has an `impl Trait`, or one of the function's parameters, in it.
fn is_local(syntax: impl ToTokens, signature: &Signature) -> bool {
    let generics = &signature.generics;
    mentions(syntax.into_token_stream(), &|name| {
        name == "impl"
            || generics.type_params().any(|own| own.ident == *name)
            || generics.const_params().any(|own| own.ident == *name)
    })
}

fn rejections(signature: &Signature) -> impl Iterator<Item = TokenStream> {
    signature.inputs.iter().filter_map(|argument| {
        let FnArg::Typed(argument) = argument else { return None };
        let conditions = argument.attrs.iter().filter(|attr| attr.path().is_ident("cfg"));
        let ty = with_static_lifetimes(argument.ty.to_token_stream(), &signature.generics);
        (!is_local(&ty, signature))
            .then(|| quote!(#(#conditions)* __apifault::handler::Probe::<#ty>::rejections()))
    })
}

fn listed(Listed { ty, variants }: &Listed) -> TokenStream {
    let Some(variants) = variants else { return codes(ty, &error_in(&ty.to_token_stream())) };
    let derived = quote!(<#ty as __apifault::handler::Derived>);
    let names = variants.iter().map(name_of);
    let (in_a_pattern, are_public) =
        (with_turbofish(ty), variants.iter().map(|variant| is_public(&derived, variant)));
    // With a pattern, rustc and the editor know each name for a variant, and suggest one that is alike.
    quote!({
        #[allow(deprecated)]
        let _ = |__error: &#ty| match __error {
            #(#in_a_pattern::#variants { .. } if false => {})*
            _ => {}
        };
        #(const _: () = #are_public;)*
        #derived::codes_of(&[#(#names),*])
    })
}

fn is_public(derived: &TokenStream, variant: &Ident) -> TokenStream {
    let name = name_of(variant);
    let message = format!(
        "`{name}` is internal, so no caller gets its code; list the variant that its `public_as` names"
    );
    let is_internal = quote!(__apifault::handler::is_internal(#derived::ROWS, #name));
    let failure = located_at(variant, quote!(::core::panic!(#message)));
    quote!(if #is_internal { #failure })
}

fn with_turbofish(path: &Path) -> Path {
    let mut path = path.clone();
    for segment in &mut path.segments {
        if let PathArguments::AngleBracketed(list) = &mut segment.arguments {
            list.colon2_token.get_or_insert_default();
        }
    }
    path
}
