//! A catalog as a reference page in Markdown, HTML or JSON, or as a client in TypeScript or Python.
//!
//! ```
//! use apifault::ApiError;
//! use apifault::reference::Reference;
//!
//! #[derive(Debug, ApiError)]
//! #[api(group = "Orders")]
//! enum ShopError {
//!     /// The item is sold out.
//!     #[api(status = 409)]
//!     SoldOut,
//! }
//!
//! let page = Reference::new("Shop errors", ShopError::catalog()).to_markdown();
//! assert!(page.contains("| `sold_out` | `sold_out` | 409 | no | The item is sold out. |"));
//! ```

pub(crate) mod clients;
mod html;
mod json;
mod markdown;
mod typescript;

use std::collections::HashSet;

use apifault_runtime::Catalog;
use apifault_runtime::catalog::{Detail, Entry, RetryClass};
use apifault_runtime::interop::catalog::{
    InspectCatalog, InspectEntry, SchemaDepth, example_for_callers, shape_of,
};
use apifault_runtime::interop::envelope::{Format, InspectLayout};

use super::common::code_facts::{details_of, grpc_code};
use super::common::headers;

/// A titled catalog. Groups come in the order of their first code, and all text stays text.
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// use apifault::reference::Reference;
///
/// let reference = Reference::new("Shop errors", SoldOut::catalog());
/// assert!(reference.to_html().contains(r#"id="sold_out""#));
/// assert!(reference.to_typescript().contains("export type ErrorCode"));
/// ```
#[derive(Debug, Clone)]
pub struct Reference {
    title: String,
    catalog: Catalog,
}

impl Reference {
    /// A reference to the codes of `catalog`.
    #[must_use]
    pub fn new(title: impl Into<String>, catalog: Catalog) -> Self {
        Self { title: title.into(), catalog }
    }

    /// A table for each group, after an example envelope.
    #[must_use]
    pub fn to_markdown(&self) -> String {
        markdown::page(self)
    }

    /// One page without scripts or outside resources. Each code is the `id` of its entry, so
    /// `docs_url = "https://…/errors#{code}"` leads to it.
    #[must_use]
    pub fn to_html(&self) -> String {
        html::page(self)
    }

    /// `{title, errors: [{code, type, status, retryable, retry, description, group, deprecated,
    /// docs_url, example}]}`, for SDK generators. `retryable` is null where each response says.
    /// `help`, `details`, `headers`, `grpc`, `varying` and `other_descriptions` are there too where they
    /// are not empty.
    #[must_use]
    pub fn to_json(&self) -> String {
        json::document(self)
    }

    /// A TypeScript module without dependencies. It exports `ErrorCode`, `ERROR_CODES`, `ApiError`,
    /// which narrows by its code to typed details, and `readError`.
    ///
    /// `readError` takes a body, parsed or as text, and checks only its code. It gives `{known, code, error}`, or
    /// `undefined` if the body has no code. `isErrorCode` is the guard of `ErrorCode`.
    ///
    /// In the `Google` envelope, `ApiError` is the metadata of `ErrorInfo`. If an envelope has no code at all,
    /// `ApiError` is `never`, so use `ErrorBody`, which is a whole body with any code.
    #[must_use]
    pub fn to_typescript(&self) -> String {
        typescript::module(self)
    }

    /// One TypeScript file that throws typed errors and retries, on `fetch` alone. The manual's page
    /// on generated clients describes it.
    ///
    /// ```
    /// # use apifault::{ApiError, reference::Reference};
    /// # #[derive(Debug, ApiError)]
    /// # #[api(status = 409)]
    /// # struct SoldOut;
    /// let client = Reference::new("Shop errors", SoldOut::catalog()).to_typescript_client();
    /// assert!(client.contains(r#"{ code: "sold_out", type: "sold_out", status: 409"#));
    /// ```
    #[must_use]
    pub fn to_typescript_client(&self) -> String {
        clients::typescript::module(self)
    }

    /// One Python file with an exception for each code, and retries for httpx and requests.
    ///
    /// ```
    /// # use apifault::{ApiError, reference::Reference};
    /// # #[derive(Debug, ApiError)]
    /// # #[api(status = 409)]
    /// # struct SoldOut;
    /// let client = Reference::new("Shop errors", SoldOut::catalog()).to_python();
    /// assert!(client.contains("class SoldOut(ResponseError):"));
    /// ```
    #[must_use]
    pub fn to_python(&self) -> String {
        clients::python::module(self)
    }

    fn help(&self, entry: &Entry) -> Option<&'static str> {
        self.catalog.declarations_of(entry.code()).find_map(Entry::help)
    }

    fn details(&self, entry: &Entry) -> Vec<Detail> {
        details_of(&self.catalog, entry.code())
    }

    /// Without those that every code has.
    fn headers(&self, entry: &Entry) -> Vec<&'static str> {
        let mut seen = HashSet::new();
        let all = self.catalog.declarations_of(entry.code()).flat_map(headers::of_this_code);
        all.map(|(name, ..)| name).filter(|name| seen.insert(*name)).collect()
    }

    /// Each heading that applies, and its items: a name, a note on it, or both.
    fn lists(&self, entry: &Entry) -> Vec<(&'static str, Vec<ListItem>)> {
        let detail = |detail: &Detail| {
            let optional = if detail.is_optional() { ", optional" } else { "" };
            (detail.key(), Some(format!("{}{optional}", shown_type(detail))))
        };
        let lists: [(_, Vec<_>); 4] = [
            (
                "What to do",
                self.help(entry).map(|help| (None, Some(help.to_owned()))).into_iter().collect(),
            ),
            ("Details", self.details(entry).iter().map(detail).collect()),
            ("Headers", self.headers(entry).into_iter().map(|name| (Some(name), None)).collect()),
            (
                "gRPC",
                grpc_code(&self.catalog, entry.code())
                    .map(|name| (Some(name), None))
                    .into_iter()
                    .collect(),
            ),
        ];
        lists.into_iter().filter(|(_, items)| !items.is_empty()).collect()
    }

    fn groups(&self) -> Vec<(&'static str, Vec<Entry>)> {
        let has_groups = self.catalog.iter().any(|entry| entry.group().is_some());
        let mut groups: Vec<(_, Vec<_>)> = Vec::new();
        for entry in &self.catalog {
            let name = entry.group().unwrap_or(if has_groups { "Other" } else { "Errors" });
            match groups.iter_mut().rfind(|group| group.0 == name) {
                Some((_, entries)) => entries.push(*entry),
                None => groups.push((name, vec![*entry])),
            }
        }
        groups
    }

    /// The first JSON body, and its status.
    fn example(&self) -> Option<(u16, String)> {
        let entry = self.catalog.iter().find(|entry| entry.layout().format() == Format::Json)?;
        Some((entry.status().as_u16(), shown_example(entry)))
    }

    /// The entry's description, and then those of the other types that have its code.
    fn descriptions(&self, entry: &Entry) -> Vec<&'static str> {
        let mut seen = HashSet::new();
        let all = self.catalog.declarations_of(entry.code()).map(Entry::description);
        all.filter(|description| seen.insert(*description)).collect()
    }
}

type ListItem = (Option<&'static str>, Option<String>);

/// The items on one line. `name` and `text` escape those parts.
fn joined(
    items: &[ListItem],
    name: impl Fn(&str) -> String,
    text: impl Fn(&str) -> String,
) -> String {
    let shown = items.iter().map(|(own, note)| match (own, note.as_deref()) {
        (Some(own), Some(note)) => format!("{} ({})", name(own), text(note)),
        (Some(own), None) => name(own),
        (None, note) => text(note.unwrap_or_default()),
    });
    shown.collect::<Vec<_>>().join(", ")
}

/// `json_type` calls a user's type "any", but a reader can be told what its schema says.
fn shown_type(detail: &Detail) -> String {
    let (own, schema) = (detail.json_type(), shape_of(detail).schema(SchemaDepth::Shallow));
    schema["type"].as_str().filter(|_| own == "any").map_or(own, str::to_owned)
}

fn shown_example(entry: &Entry) -> String {
    let example = example_for_callers(entry, SchemaDepth::Shallow, entry.status());
    match entry.layout().format() {
        Format::Json => indented(&example),
        Format::Text => example,
        Format::Empty => "(no body)".to_owned(),
    }
}

fn retry_label(entry: &Entry) -> &'static str {
    match entry.retry_class() {
        RetryClass::Always => "yes",
        RetryClass::Conditional => "sometimes",
        RetryClass::Pending => "poll",
        _ => "no",
    }
}

/// Lays out compact JSON. Going through a `Value` would lose the order of the members.
fn indented(json: &str) -> String {
    let (mut out, mut depth, mut in_string) = (String::new(), 0_usize, false);
    let mut characters = json.chars();
    let new_line = |out: &mut String, depth| *out += &format!("\n{}", "  ".repeat(depth));
    while let Some(character) = characters.next() {
        if !in_string && matches!(character, '}' | ']') {
            depth = depth.saturating_sub(1);
            new_line(&mut out, depth);
        }
        out.push(character);
        match character {
            '"' => in_string = !in_string,
            '\\' => out.extend(characters.next()),
            ':' if !in_string => out.push(' '),
            '{' | '[' | ',' if !in_string => {
                depth += usize::from(character != ',');
                new_line(&mut out, depth);
            }
            _ => {}
        }
    }
    out
}
