//! Collects every mistake, so that one build reports them all.

use std::fmt::Display;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

#[derive(Default)]
pub struct Errors(TokenStream);

impl Errors {
    /// Underlines all of `tokens`.
    pub fn at(&mut self, tokens: impl ToTokens, message: impl Display) {
        self.0.extend(syn::Error::new_spanned(tokens, message).into_compile_error());
    }

    pub fn at_the_attribute(&mut self, message: impl Display) {
        self.0.extend(syn::Error::new(Span::call_site(), message).into_compile_error());
    }

    /// One error that points at two places. `compile_error!` can show only one, but an unmet
    /// bound shows both where it is needed and where it is written.
    pub fn repeated(&mut self, first: Span, again: Span, message: &str, fix: &str) {
        let [message, fix] = [message, fix].map(|text| text.replace('{', "{{").replace('}', "}}"));
        let bound = quote_spanned!(first=> fn first_use<T: UniqueCode>() {});
        let call = quote_spanned!(again=> let _ = first_use::<()>;);
        self.0.extend(quote! {
            const _: () = {
                #[diagnostic::on_unimplemented(
                    message = #message,
                    label = "used again here",
                    note = #fix,
                )]
                trait UniqueCode {}
                #[diagnostic::do_not_recommend]
                impl<T: UniqueCode> UniqueCode for (T,) {}
                #bound
                #call
            };
        });
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn into_tokens(self) -> TokenStream {
        self.0
    }
}

/// The known name that is most like `word`, if one is close enough to be what was meant.
pub fn closest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (mut closest, mut best_likeness) = (None, 0.8);
    for name in known {
        let likeness = strsim::jaro_winkler(word, name);
        if likeness > best_likeness {
            (closest, best_likeness) = (Some(name), likeness);
        }
    }
    closest
}

/// "did you mean …?" if something is close to `word`, else `otherwise`.
pub fn hint<'a>(word: &str, known: impl IntoIterator<Item = &'a str>, otherwise: &str) -> String {
    match closest(word, known) {
        Some(name) => format!("did you mean `{name}`?"),
        None => otherwise.to_owned(),
    }
}
