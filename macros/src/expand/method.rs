//! A method of the trait that matches on some of the variants.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::derived_type::DerivedType;
use super::tokens::binding;
use crate::case::name_of;
use crate::model::Variant;

/// rustc's checks take time with the square of a function's size, so a longer match goes on in
/// another function.
const ARMS_PER_FUNCTION: usize = 64;

pub struct Arm {
    /// The positions of the fields that `body` reads.
    pub fields: Vec<usize>,
    pub body: TokenStream,
}

pub struct Method {
    pub name: &'static str,
    /// Without one, the method writes to `__out`. With one, `Declared`'s method of this name answers
    /// for a variant that has no arm.
    pub output: Option<TokenStream>,
    pub arms: Vec<TokenStream>,
}

impl Method {
    /// The method, and the items that hold the rest of a long match.
    pub fn write(&self, derived: &DerivedType<'_>) -> (TokenStream, TokenStream) {
        let name = format_ident!("{}", self.name);
        let (signature, argument, otherwise) = match &self.output {
            Some(output) => {
                let declared = format_ident!("{}", self.name.trim_start_matches('_'));
                (quote!(fn #name(&self) -> #output), None, quote!(self.__declared().#declared()))
            }
            None => (
                quote!(fn #name(&self, __out: &mut __apifault::FieldWriter<'_, '_>)),
                Some(quote!(__out)),
                quote!({}),
            ),
        };

        let mut chunks = self.arms.chunks(ARMS_PER_FUNCTION);
        let Some(first_arms) = chunks.next() else {
            // A debug build then compiles it only if something calls it.
            return (quote!(#[inline] #signature { #otherwise }), TokenStream::new());
        };
        let is_complete = first_arms.len() == derived.variants().count()
            && !derived.variants().any(|(_, variant)| is_catch_all(variant));
        let mut last_arm = (!is_complete).then(|| quote!(_ => #otherwise,));
        let mut parts = TokenStream::new();
        for (number, arms) in chunks.enumerate() {
            let part = format_ident!("__Part{number}_{name}_of_{}", name_of(&derived.input.ident));
            let body = quote!(#signature { match *self { #(#arms)* #last_arm } });
            parts.extend(quote!(trait #part { #signature; }));
            parts.extend(derived.implement(&quote!(#part), &body));
            last_arm = Some(quote!(_ => #part::#name(self, #argument),));
        }
        (quote!(#signature { match *self { #(#first_arms)* #last_arm } }), parts)
    }
}

/// The match arms of the variants for which `arm_of` has one.
pub fn arms(
    derived: &DerivedType<'_>,
    arm_of: impl Fn(&Variant<'_>) -> Option<Arm>,
) -> Vec<TokenStream> {
    let arms = derived.variants().filter_map(|(_, variant)| {
        let Arm { fields, body } = arm_of(variant)?;
        let pattern = pattern(derived, variant, fields);
        // Once a coded error is found in it, the variant's own fields no longer count.
        let guard = is_catch_all(variant).then(|| quote!(if self.__declared().inner().is_none()));
        Some(quote!(#pattern #guard => #body,))
    });
    arms.collect()
}

fn is_catch_all(variant: &Variant<'_>) -> bool {
    variant.roles().is_some_and(|roles| roles.downcast.is_some())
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
