//! The one match that covers every variant. It yields a row's position, or the inner error.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

use super::derived_type::DerivedType;
use super::method::pattern;
use super::table::wrapping_name;
use super::tokens::{binding, located_at, on_field};
use super::types::means_the_same_outside;
use crate::model::{Field, Kind, Variant};

pub fn declared(derived: &DerivedType<'_>) -> TokenStream {
    let has_rows = derived.variants().any(|(_, variant)| has_a_row(variant));
    let early_return = has_rows.then(|| quote!(return));
    // A set shares the table of its enum.
    let all = derived.model.variants.iter().enumerate();
    let rows: Vec<_> =
        all.filter(|(_, variant)| has_a_row(variant)).map(|(position, _)| position).collect();
    let arms = derived.variants().map(|(position, variant)| {
        if let Kind::Transparent { field, .. } = variant.kind {
            let pattern = pattern(derived, variant, [field]);
            let inner = on_field(&variant.fields[field], binding(field).to_token_stream());
            let declared = match wrapping_name(position, variant) {
                Some(wrapping) => quote!(Wrapped(&#wrapping, #inner)),
                None => quote!(Forward(&__TABLE, #inner)),
            };
            return quote!(#pattern => #early_return __apifault::Declared::#declared,);
        }
        let row = Literal::usize_suffixed(rows.partition_point(|other| *other < position));
        let Some((field, held)) = held(variant) else {
            let pattern = pattern(derived, variant, []);
            return quote!(#pattern => #row,);
        };
        let (pattern, binding) = (pattern(derived, variant, [field]), binding(field));
        let candidates = variant.roles().into_iter().flat_map(|roles| &roles.downcast_to).map(|ty| {
            let by_holder = located_at(ty, quote!(#binding.downcast_ref()));
            quote!(<#ty as __apifault::Findable>::with_sets::<__Holder>(#by_holder, __field))
        });
        let holder = holder(derived, &variant.fields[field], &binding);
        quote! {
            #pattern => {
                #holder
                match __apifault::find(#held, &[#(#candidates),*].concat()) {
                    __apifault::Some(__inner) => return __apifault::Declared::Forward(&__TABLE, __inner),
                    __apifault::None => #row,
                }
            }
        }
    });
    let matched = quote!(match *self { #(#arms)* });
    if has_rows { quote!(__apifault::Declared::Own(&__TABLE, #matched)) } else { matched }
}

/// Declares `__Holder` and `__field`, through which the runtime asks the field for types that are not named here.
///
/// An item inside a function cannot name the function's parameters, so a generic field is not asked.
fn holder(derived: &DerivedType<'_>, field: &Field<'_>, binding: &Ident) -> TokenStream {
    let ty = field.ty;
    let (ty, value) = if means_the_same_outside(derived.input, ty)
        && !ty.to_token_stream().to_string().contains('\'')
    {
        (quote!(#ty), quote!(#binding))
    } else {
        (quote!(()), quote!(&()))
    };
    let ask = located_at(field.ty, quote!(__field.downcast_ref()));
    quote! {
        enum __Holder {}
        impl __apifault::Holder for __Holder {
            type Field = #ty;
            fn find<__T: __apifault::Error + __apifault::Send + __apifault::Sync + 'static>(__field: &#ty) -> __apifault::Option<&__T> {
                #ask
            }
        }
        let __field = #value;
    }
}

fn has_a_row(variant: &Variant<'_>) -> bool {
    !matches!(variant.kind, Kind::Transparent { .. })
}

/// A `downcast` field is logged with its contexts, even if the type is no `Error` itself.
pub fn as_error(derived: &DerivedType<'_>) -> TokenStream {
    let holders = derived.variants().filter_map(|(_, variant)| {
        let (field, held) = held(variant)?;
        let pattern = pattern(derived, variant, [field]);
        Some(quote!(if let #pattern = *self { return __apifault::MaybeError(self).cause_or(#held); }))
    });
    quote!(#(#holders)* __apifault::MaybeError(self).cause())
}

/// The `downcast` field, and the `&dyn Error` in it.
fn held(variant: &Variant<'_>) -> Option<(usize, TokenStream)> {
    let field = variant.roles()?.downcast.as_ref()?.field;
    let binding = binding(field);
    Some((field, on_field(&variant.fields[field], quote!(__apifault::held(#binding)))))
}
