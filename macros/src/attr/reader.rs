//! Reports each key that is wrong, and gives the others to darling.

use std::fmt::Display;
use std::ops::Deref;

use darling::FromMeta;
use darling::ast::NestedMeta;
use proc_macro2::TokenTree;
use quote::{ToTokens, quote};
use syn::{Attribute, Ident, Meta};

use super::grammar::{Place, Rule, instead_of, keys_at, rules_named};
use super::items::{self, Item, value_tokens};
use crate::case::name_of;
use crate::errors::{Errors, closest};

/// The keys of one item that have no mistake in them. It dereferences to their values.
#[derive(Default)]
pub struct Parsed<T> {
    values: T,
    /// Every key that parsed, in order.
    pub given: Vec<Ident>,
    /// Keys that were meant but did not parse. Their absence is no second mistake.
    broken: Vec<&'static str>,
}

/// Stands in `broken` for tokens that could have been meant as any key.
const ANY_KEY: &str = "*";

impl<T: FromMeta + Default> Parsed<T> {
    pub fn new(attrs: &[Attribute], place: Place, errors: &mut Errors) -> Self {
        let mut reader = Reader { place, errors, well_formed: Vec::new(), broken: Vec::new() };
        for attr in attrs.iter().filter(|attr| attr.path().is_ident("api")) {
            reader.read_attribute(attr);
        }
        reader.finish()
    }

    /// Whether something that did not parse may have been meant as this key.
    pub fn is_broken(&self, name: &str) -> bool {
        self.names_broken(name) || self.names_broken(ANY_KEY)
    }

    /// Whether this very key, or a misspelling of it, did not parse.
    pub fn names_broken(&self, name: &str) -> bool {
        self.broken.contains(&name)
    }
}

impl<T> Deref for Parsed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.values
    }
}

struct Reader<'a> {
    place: Place,
    errors: &'a mut Errors,
    well_formed: Vec<WellFormed>,
    broken: Vec<&'static str>,
}

/// A key that is at its place and has its form.
struct WellFormed {
    key: Ident,
    rule: &'static Rule,
    meta: Meta,
}

impl Reader<'_> {
    fn read_attribute(&mut self, attr: &Attribute) {
        let Meta::List(list) = &attr.meta else {
            return self.reject(ANY_KEY, attr, "expected a list of keys: write `#[api(...)]`");
        };
        let items = items::split(list.tokens.clone());
        let mut rest = &*items;
        while let [item, after @ ..] = rest {
            let (arguments, after) = after.split_at(format_arguments(item, after, self.place));
            if arguments.is_empty() {
                self.read_item(item);
            } else {
                let message = "`message` takes no arguments; name a field in the placeholder, as in \
                               `{id}` or `{0}`, or use `expose` to send the `Display` text";
                let arguments = arguments.iter().flatten();
                self.reject("message", quote!(#(#arguments)*), message);
            }
            rest = after;
        }
    }

    fn read_item(&mut self, item: &[TokenTree]) {
        let whole = || quote!(#(#item)*);
        let [TokenTree::Ident(key), rest @ ..] = item else {
            let message = "expected a key; give the value its name, as in `code = \"not_found\"` \
                           or `status = 404`";
            return self.reject(ANY_KEY, whole(), message);
        };
        if let Some(next) = key_after_missing_comma(rest) {
            let message = format!("a comma is missing; add one before `{next}`");
            return self.reject(ANY_KEY, next, message);
        }

        let (name, place, meta) = (name_of(key), self.place, items::to_meta(key, rest));
        let rules = rules_named(&name);
        let Some(any_rule) = rules.clone().next() else { return self.reject_unknown(key, &name) };
        let rule_for_form =
            meta.as_ref().and_then(|meta| rules.clone().find(|rule| rule.allows(meta)));
        let Some(rule) = rules.clone().find(|rule| rule.is_for(place)) else {
            let home = rule_for_form.unwrap_or(any_rule).home(place);
            let message = format!("`{name}` does not go on {}; move it to {home}", place.name());
            return self.reject(any_rule.name, key, message);
        };
        let Some(meta) = meta.filter(|meta| rule.allows(meta)) else {
            let message = match rule_for_form {
                Some(other) => format!(
                    "this form of `{name}` goes on {}; on {}, write {}",
                    other.home(place),
                    place.name(),
                    rule.usage,
                ),
                None => format!("malformed `{name}`; write {}", rule.usage),
            };
            return self.reject(rule.name, whole(), message);
        };
        if !rule.may_repeat() && self.well_formed.iter().any(|known| known.rule.name == name) {
            return self.errors.at(whole(), format!("`{name}` is given twice; remove one"));
        }
        if let Meta::NameValue(pair) = &meta {
            let checked = rule.check_value(&pair.value);
            if let Err(message) = checked {
                return self.reject(rule.name, &pair.value, message);
            }
        }
        self.well_formed.push(WellFormed { key: key.clone(), rule, meta });
    }

    fn reject_unknown(&mut self, key: &Ident, name: &str) {
        if let Some(fix) = instead_of(name, self.place) {
            self.reject(ANY_KEY, key, format!("`{name}` is serde's key; {fix}"));
        } else if let Some(meant) = closest(name, keys_at(self.place)) {
            self.reject(meant, key, format!("unknown key `{name}`; did you mean `{meant}`?"));
        } else {
            let (place, known) =
                (self.place.name(), Vec::from_iter(keys_at(self.place)).join("`, `"));
            self.reject(ANY_KEY, key, format!("unknown key `{name}`; {place} takes `{known}`"));
        }
    }

    fn reject(&mut self, name: &'static str, tokens: impl ToTokens, message: impl Display) {
        // A comma inside shows that a stray `<` has swallowed the keys after it.
        let has_comma = tokens.to_token_stream().into_iter().any(|token| token.to_string() == ",");
        self.broken.push(name);
        self.broken.extend(has_comma.then_some(ANY_KEY));
        self.errors.at(tokens, message);
    }

    fn finish<T: FromMeta + Default>(mut self) -> Parsed<T> {
        let mut keys = std::mem::take(&mut self.well_formed);
        let values = values_of(&keys).unwrap_or_else(|_| {
            // darling gives no values if one is bad, so the bad ones are taken out.
            keys.retain(|key| self.check_value::<T>(key));
            values_of(&keys).unwrap_or_default()
        });
        Parsed {
            values,
            given: keys.into_iter().map(|given| given.key).collect(),
            broken: self.broken,
        }
    }

    /// Reports the value if darling finds it bad, and says whether it is good.
    fn check_value<T: FromMeta>(&mut self, key: &WellFormed) -> bool {
        let Err(error) = values_of::<T>(std::slice::from_ref(key)) else { return true };
        // darling's own span is one token, and all of the value should be underlined.
        let value = value_tokens(&key.meta);
        let underlined = if value.is_empty() { key.meta.to_token_stream() } else { value };
        self.reject(key.rule.name, underlined, syn::Error::from(error));
        false
    }
}

fn values_of<T: FromMeta>(keys: &[WellFormed]) -> darling::Result<T> {
    let metas: Vec<_> = keys.iter().map(|key| NestedMeta::Meta(key.meta.clone())).collect();
    T::from_list(&metas)
}

/// How many of the items after `item` are arguments for it, as `format!` would take them.
fn format_arguments(item: &Item, after: &[Item], place: Place) -> usize {
    let text = match &**item {
        [TokenTree::Ident(key), _, TokenTree::Literal(text)] if key == "message" => {
            text.to_string()
        }
        _ => return 0,
    };
    let is_argument = |item: &&Item| match item.first() {
        Some(TokenTree::Ident(word)) => {
            let word = name_of(word);
            let is_key = keys_at(place).any(|key| key == word);
            !is_key
                && (text.contains(&format!("{{{word}")) || closest(&word, keys_at(place)).is_none())
        }
        _ => true,
    };
    if text.contains('{') { after.iter().take_while(is_argument).count() } else { 0 }
}

/// The second key in `key other`, `key = value other` or `key(values) other`.
fn key_after_missing_comma(after_key: &[TokenTree]) -> Option<&Ident> {
    use TokenTree::{Group, Ident, Literal, Punct};
    match after_key {
        [Ident(next), ..]
        | [Punct(_), Literal(_) | Ident(_), Ident(next), ..]
        | [Group(_), Ident(next), ..] => rules_named(&name_of(next)).next().map(|_| next),
        _ => None,
    }
}
