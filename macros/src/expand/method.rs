//! The one method that reads fields, and the patterns of its `match`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::derived_type::DerivedType;
use super::roles;
use super::tokens::binding;
use crate::case::name_of;
use crate::model::Variant;

/// rustc's checks take time with the square of a function's size, so a longer match goes on in
/// another function.
const ARMS_PER_FUNCTION: usize = 64;

/// `__fill`, and the items that hold the rest of a long match. Both are empty if no field has a role.
pub fn fill(derived: &DerivedType<'_>) -> (TokenStream, TokenStream) {
    let expose_key = derived.model.expose_key();
    let arms = derived.variants().filter_map(|(_, variant)| {
        let roles::Calls { fields, statements } = roles::calls(derived.model, variant, expose_key);
        let pattern = (!statements.is_empty()).then(|| pattern(derived, variant, fields))?;
        Some(quote!(#pattern => { #statements }))
    });
    let arms: Vec<_> = arms.collect();
    let mut chunks = arms.chunks(ARMS_PER_FUNCTION);
    let Some(first_arms) = chunks.next() else { return Default::default() };

    let signature = quote!(fn __fill<'__error>(&'__error self, __slot: &mut __apifault::Slot<'__error, '_, '_>));
    let is_complete = first_arms.len() == derived.variants().count();
    let mut last_arm = (!is_complete).then(|| quote!(_ => {}));
    let mut parts = TokenStream::new();
    for (number, arms) in chunks.enumerate() {
        let part = format_ident!("__Part{number}_of_{}", name_of(&derived.input.ident));
        let body = quote!(#signature { match *self { #(#arms)* #last_arm } });
        parts.extend(quote!(trait #part { #signature; }));
        parts.extend(derived.implement(&quote!(#part), &body));
        last_arm = Some(quote!(_ => #part::__fill(self, __slot),));
    }
    (quote!(#signature { match *self { #(#first_arms)* #last_arm } }), parts)
}

/// Matches `variant` and binds `fields`. Braces suit unit and tuple variants too.
pub fn pattern(
    derived: &DerivedType<'_>,
    variant: &Variant<'_>,
    fields: impl Into<Vec<usize>>,
) -> TokenStream {
    let mut fields = fields.into();
    fields.sort_unstable();
    fields.dedup();
    let bindings = fields.into_iter().map(|index| {
        let (member, binding) = (&variant.fields[index].member, binding(index));
        quote!(#member: ref #binding,)
    });
    // After the type's name rustc finds a variant in a hash table, and after `Self` in a list.
    let (name, ident) =
        (&derived.input.ident, derived.model.is_enum().then_some(variant.ident).into_iter());
    quote!(#name #(::#ident)* { #(#bindings)* .. })
}
