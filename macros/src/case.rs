//! Turning a variant's name into a code and a sentence.

use syn::Ident;
use syn::ext::IdentExt;

/// An identifier without its `r#`.
pub fn name_of(ident: &Ident) -> String {
    ident.unraw().to_string()
}

/// A word starts at a capital that follows a small letter or a digit, and at the last capital of
/// a run that a small letter follows. Digits stay with the word before them.
fn words(name: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for part in name.split('_').filter(|part| !part.is_empty()) {
        let letters: Vec<_> = part.char_indices().collect();
        let mut start = 0;
        for (position, &(at, letter)) in letters.iter().enumerate().skip(1) {
            let next_is_small = letters.get(position + 1).is_some_and(|next| next.1.is_lowercase());
            if letter.is_uppercase() && (!letters[position - 1].1.is_uppercase() || next_is_small) {
                words.push(&part[start..at]);
                start = at;
            }
        }
        words.push(&part[start..]);
    }
    if words.is_empty() { vec![name] } else { words }
}

pub fn snake_case(name: &str) -> String {
    words(name).join("_").to_lowercase()
}

pub fn pascal_case(name: &str) -> String {
    words(name).into_iter().map(capitalized).collect()
}

pub fn camel_case(name: &str) -> String {
    let words = words(name).into_iter().enumerate();
    words.map(|(at, word)| if at == 0 { word.to_lowercase() } else { capitalized(word) }).collect()
}

/// `InvalidAPIKey` gives "Invalid API key".
pub fn sentence(name: &str) -> String {
    let is_acronym = |word: &str| word.len() > 1 && !word.chars().any(char::is_lowercase);
    let words: Vec<_> = words(name)
        .into_iter()
        .map(|word| if is_acronym(word) { word.to_owned() } else { word.to_lowercase() })
        .collect();
    capitalized(&words.join(" "))
}

fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// `text` without ASCII's case and punctuation.
pub fn letters_and_digits(text: &str) -> String {
    text.to_ascii_uppercase().replace(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric(), "")
}
