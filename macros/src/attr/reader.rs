//! Each key is parsed on its own, so that a broken one does not hide the others. Its place and
//! form are checked against `grammar` before darling sees it.

use darling::FromMeta;
use darling::ast::NestedMeta;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Attribute, Ident, Meta, MetaNameValue, Path};

use super::grammar::{Place, RULES, Rule};
use super::{ANY_KEY, Keys, values};
use crate::case::name_of;
use crate::errors::{Errors, closest};

pub struct Reader<'a> {
    place: Place,
    errors: &'a mut Errors,
    items: Vec<(Ident, &'static Rule, NestedMeta)>,
    broken: Vec<String>,
}

impl<'a> Reader<'a> {
    pub fn new(place: Place, errors: &'a mut Errors) -> Self {
        Self { place, errors, items: Vec::new(), broken: Vec::new() }
    }

    pub fn read_attribute(&mut self, attr: &Attribute) {
        let Meta::List(list) = &attr.meta else {
            return self.reject(ANY_KEY, attr, "expected a list of keys: write `#[api(...)]`");
        };
        let items = split(list.tokens.clone());
        let mut rest = &*items;
        while let [item, after @ ..] = rest {
            let (arguments, after) = after.split_at(self.format_arguments(item, after));
            if arguments.is_empty() {
                self.read(item);
            } else {
                let message = "`message` takes no arguments; name a field in the placeholder, as in \
                               `{id}` or `{0}`, or use `expose` to send the `Display` text";
                self.reject(
                    "message",
                    arguments.iter().flatten().cloned().collect::<TokenStream>(),
                    message,
                );
            }
            rest = after;
        }
    }

    /// How many of the items after `item` are arguments for it, as `format!` would take them.
    fn format_arguments(&self, item: &[TokenTree], after: &[Vec<TokenTree>]) -> usize {
        let text = match item {
            [TokenTree::Ident(key), _, TokenTree::Literal(text)] if key == "message" => {
                text.to_string()
            }
            _ => return 0,
        };
        let is_argument = |item: &&Vec<TokenTree>| match item.first() {
            Some(TokenTree::Ident(word)) => {
                let word = name_of(word);
                let is_key = self.keys_here().any(|key| key == word);
                !is_key
                    && (text.contains(&format!("{{{word}"))
                        || closest(&word, self.keys_here()).is_none())
            }
            _ => true,
        };
        if text.contains('{') { after.iter().take_while(is_argument).count() } else { 0 }
    }

    fn keys_here(&self) -> impl Iterator<Item = &'static str> + use<> {
        let place = self.place;
        RULES.iter().filter(move |rule| rule.is_for(place)).map(|rule| rule.name)
    }

    fn read(&mut self, item: &[TokenTree]) {
        let [TokenTree::Ident(key), rest @ ..] = item else {
            let message = "expected a key; give the value its name, as in `code = \"not_found\"` \
                           or `status = 404`";
            return self.reject(ANY_KEY, quote!(#(#item)*), message);
        };
        let name = name_of(key);
        if let [TokenTree::Ident(next), ..]
        | [
            TokenTree::Punct(_),
            TokenTree::Literal(_) | TokenTree::Ident(_),
            TokenTree::Ident(next),
            ..,
        ]
        | [TokenTree::Group(_), TokenTree::Ident(next), ..] = rest
            && RULES.iter().any(|rule| rule.name == name_of(next))
        {
            return self.reject(
                ANY_KEY,
                next,
                format!("a comma is missing; add one before `{next}`"),
            );
        }
        let named = || RULES.iter().filter(|rule| rule.name == name);
        let Some(any_rule) = named().next() else { return self.unknown(key, &name) };
        let is_role = self.place == Place::Field && matches!(&*name, "status" | "code" | "type");
        let meta =
            meta_of(key, &if is_role { format!("{name}_field") } else { name.clone() }, rest);
        let allows = |rule: &&Rule| meta.as_ref().is_some_and(|meta| rule.allows(meta));
        let place = self.place.name();
        let Some(rule) = named().find(|rule| rule.is_for(self.place)) else {
            let home = named().find(allows).unwrap_or(any_rule).home(self.place);
            return self.reject(
                &name,
                key,
                format!("`{name}` does not go on {place}; move it to {home}"),
            );
        };
        if !allows(&rule) {
            let usage = rule.usage;
            let message = match named().find(allows) {
                Some(other) => format!(
                    "this form of `{name}` goes on {}; on {place}, write {usage}",
                    other.home(self.place),
                ),
                None => format!("malformed `{name}`; write {usage}"),
            };
            return self.reject(&name, quote!(#(#item)*), message);
        }
        if name != "header" && self.items.iter().any(|(_, known, _)| known.name == name) {
            return self
                .errors
                .at(quote!(#(#item)*), format!("`{name}` is given twice; remove one"));
        }
        self.items.extend(meta.map(|meta| (key.clone(), rule, NestedMeta::Meta(meta))));
    }

    fn unknown(&mut self, key: &Ident, name: &str) {
        if let Some(meant) = closest(name, self.keys_here()) {
            self.reject(&meant, key, format!("unknown key `{name}`; did you mean `{meant}`?"));
        } else {
            let (place, known) =
                (self.place.name(), self.keys_here().collect::<Vec<_>>().join("`, `"));
            self.reject(ANY_KEY, key, format!("unknown key `{name}`; {place} takes `{known}`"));
        }
    }

    fn reject(&mut self, name: &str, tokens: impl ToTokens, message: impl std::fmt::Display) {
        // A comma inside shows that a stray `<` has swallowed the keys after it.
        let has_comma = tokens.to_token_stream().into_iter().any(|token| token.to_string() == ",");
        self.broken.push(if has_comma { ANY_KEY } else { name }.to_owned());
        self.errors.at(tokens, message);
    }

    pub fn finish(mut self) -> Keys {
        if self.items.is_empty() {
            return Keys { broken: self.broken, ..Keys::default() };
        }
        let (mut given, mut metas): (Vec<_>, Vec<_>) =
            self.items.drain(..).map(|(key, rule, meta)| ((key, rule), meta)).unzip();
        let keys = Keys::from_list(&metas).unwrap_or_else(|_| {
            // darling's errors keep only the first token's span, so find each bad value again.
            let items = std::mem::take(&mut given).into_iter().zip(std::mem::take(&mut metas));
            (given, metas) = items.filter(|((_, rule), meta)| self.accepts(rule, meta)).unzip();
            Keys::from_list(&metas).unwrap_or_default()
        });
        Keys { given: given.into_iter().map(|(key, _)| key).collect(), broken: self.broken, ..keys }
    }

    fn accepts(&mut self, rule: &Rule, item: &NestedMeta) -> bool {
        let (Err(error), NestedMeta::Meta(meta)) =
            (Keys::from_list(std::slice::from_ref(item)), item)
        else {
            return true;
        };
        let (tokens, message) = values::explain(&error, meta, rule.name, rule.usage);
        self.reject(rule.name, tokens, message);
        false
    }
}

/// Splits at commas, and opens the invisible groups that `macro_rules!` fragments arrive in.
fn split(tokens: TokenStream) -> Vec<Vec<TokenTree>> {
    let mut items = vec![Vec::new()];
    let mut streams = vec![tokens.into_iter()];
    let mut open_angles = 0_usize;
    while let Some(stream) = streams.last_mut() {
        match stream.next() {
            None => drop(streams.pop()),
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                streams.push(group.stream().into_iter());
            }
            Some(TokenTree::Punct(comma)) if comma.as_char() == ',' && open_angles == 0 => {
                items.push(Vec::new());
            }
            Some(token) => {
                match &token {
                    TokenTree::Punct(punct) if punct.as_char() == '<' => open_angles += 1,
                    TokenTree::Punct(punct) if punct.as_char() == '>' => {
                        open_angles = open_angles.saturating_sub(1);
                    }
                    _ => {}
                }
                items.last_mut().into_iter().for_each(|item| item.push(token.clone()));
            }
        }
    }
    items.retain(|item| !item.is_empty());
    items
}

/// The value stays as tokens: `Envelope<T>` is a valid one, but no expression.
fn meta_of(key: &Ident, name: &str, rest: &[TokenTree]) -> Option<Meta> {
    let path = Path::from(Ident::new(name, key.span()));
    match rest {
        [] => Some(Meta::Path(path)),
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => {
            Some(Meta::List(syn::MetaList {
                path,
                delimiter: syn::MacroDelimiter::Paren(syn::token::Paren(group.delim_span())),
                tokens: group.stream(),
            }))
        }
        [TokenTree::Punct(equals), value @ ..] if equals.as_char() == '=' && !value.is_empty() => {
            Some(Meta::NameValue(MetaNameValue {
                path,
                eq_token: syn::Token![=](equals.span()),
                value: syn::Expr::Verbatim(value.iter().cloned().collect()),
            }))
        }
        _ => None,
    }
}
