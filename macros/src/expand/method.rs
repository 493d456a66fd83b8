//! A method of the trait that matches on some of the variants.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Target;
use super::tokens::binding;
use crate::model::{Model, Variant};

/// rustc's checks take time with the square of a function's size, so a longer match goes on in
/// another function.
const ARMS_PER_FUNCTION: usize = 64;

/// The fields that an arm reads, and its expression.
pub type Arm = (Vec<usize>, TokenStream);

/// Made only if the method is written, which most are not.
pub type Tokens = fn() -> TokenStream;

/// What becomes of the method of the same name on the runtime's `Declared`.
pub enum Declared {
    /// It answers for a variant without an arm.
    IsFallback,
    /// It runs for every variant, before its arm.
    ComesFirst,
    IsNotAsked,
}

pub struct Method {
    pub name: &'static str,
    /// The type of `__out`, if the method takes one.
    pub out: Option<Tokens>,
    pub output: Option<Tokens>,
    pub declared: Declared,
    pub arms: Vec<TokenStream>,
    /// The trait has no default for it.
    pub is_required: bool,
}

impl Method {
    pub fn new<'a>(
        model: &'a Model<'_>,
        name: &'static str,
        out: Option<Tokens>,
        output: Option<Tokens>,
        arm: impl Fn(&'a Variant<'_>) -> Option<Arm>,
    ) -> Self {
        let arms = model.variants.iter().filter_map(|variant| {
            let (fields, body) = arm(variant)?;
            let pattern = pattern(model, variant, fields);
            // Once a coded error is found in it, the variant's own fields no longer count.
            let guard = is_catch_all(variant)
                .then(|| quote!(if __apifault::ApiError::__declared(self).inner().is_none()));
            Some(quote!(#pattern #guard => #body,))
        });
        Self {
            name,
            out,
            output,
            declared: Declared::IsFallback,
            arms: arms.collect(),
            is_required: false,
        }
    }

    /// The method, and the items that hold the rest of a long match. `None` if it is not needed.
    pub fn write(self, target: &Target<'_>) -> Option<(TokenStream, TokenStream)> {
        if self.arms.is_empty() && !self.is_required {
            return None;
        }
        let name = format_ident!("{}", self.name);
        let output = self.output.map(|output| output()).into_iter();
        let (out, argument) = self.out.map(|out| (out(), quote!(__out))).unzip();
        let out = out.into_iter();
        let signature = quote!(fn #name(&self #(, __out: #out)*) #(-> #output)*);
        let mut chunks = self.arms.chunks(ARMS_PER_FUNCTION).enumerate();
        let Some((_, arms)) = chunks.next() else {
            let function = format_ident!("declared_{}", self.name);
            return Some((quote!(#signature { __apifault::#function(self) }), TokenStream::new()));
        };

        let declared = || {
            let fallback = format_ident!("{}", self.name.trim_start_matches('_'));
            quote!(__apifault::ApiError::__declared(self).#fallback(#argument))
        };
        let (first, otherwise) = match self.declared {
            Declared::IsFallback => (None, declared()),
            Declared::ComesFirst => (Some(declared()), quote!({})),
            Declared::IsNotAsked => (None, quote!({})),
        };
        let first = first.into_iter();
        let variants = &target.model.variants;
        let is_complete = self.arms.len() == variants.len()
            && self.arms.len() <= ARMS_PER_FUNCTION
            && !variants.iter().any(is_catch_all);
        let mut rest = (!is_complete).then(|| quote!(_ => #otherwise,));
        let mut parts = TokenStream::new();
        for (number, arms) in chunks {
            let part = format_ident!("__Part{number}_{name}");
            let body = quote!(#signature { match *self { #(#arms)* #rest } });
            parts.extend([
                quote!(trait #part { #signature; }),
                target.implement(&quote!(#part), &body),
            ]);
            rest = Some(quote!(_ => #part::#name(self, #argument),));
        }
        Some((quote!(#signature { #(#first;)* match *self { #(#arms)* #rest } }), parts))
    }
}

fn is_catch_all(variant: &Variant<'_>) -> bool {
    variant.roles().is_some_and(|roles| roles.downcast.is_some())
}

/// Matches `variant` and binds `fields`. Braces suit unit and tuple variants too.
pub fn pattern(
    model: &Model<'_>,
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
    let (name, ident) = (&model.input.ident, model.is_enum().then_some(variant.ident).into_iter());
    quote!(#name #(::#ident)* { #(#bindings)* .. })
}
