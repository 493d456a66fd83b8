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
    /// The type of `__out`, if the method takes one.
    pub out: Option<TokenStream>,
    /// Without one, the method only writes, and the arm adds to what `Declared` has written.
    pub output: Option<TokenStream>,
    pub arms: Vec<TokenStream>,
    /// The answer for a variant without an arm. By default, `Declared`'s method of this name gives it.
    pub fallback: Option<TokenStream>,
}

impl Method {
    /// The method, and the items that hold the rest of a long match.
    pub fn write(&self, derived: &DerivedType<'_>) -> (TokenStream, TokenStream) {
        let name = format_ident!("{}", self.name);
        let parameter = self.out.as_ref().map(|out| quote!(__out: #out));
        let argument = self.out.as_ref().map(|_| quote!(__out));
        let output = self.output.as_ref().map(|output| quote!(-> #output));
        let signature = quote!(fn #name(&self, #parameter) #output);
        let declared_name = format_ident!("{}", self.name.trim_start_matches('_'));
        let declared = self
            .fallback
            .clone()
            .unwrap_or_else(|| quote!(self.__declared().#declared_name(#argument)));

        let mut chunks = self.arms.chunks(ARMS_PER_FUNCTION);
        let Some(first_arms) = chunks.next() else {
            return (quote!(#signature { #declared }), TokenStream::new());
        };
        let (before, otherwise) = match self.output {
            Some(_) => (None, declared),
            None => (Some(quote!(#declared;)), quote!({})),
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
        (quote!(#signature { #before match *self { #(#first_arms)* #last_arm } }), parts)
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
