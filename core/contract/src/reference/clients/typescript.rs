//! The tables and types of `client.ts`.

use apifault_runtime::catalog::Entry;

use super::{details_of, envelopes, telling_message, with_tables};
use crate::reference::Reference;
use crate::reference::typescript::{comment, literal, type_of};

pub(in crate::reference) fn module(reference: &Reference) -> String {
    let each = |line: fn(&Reference, &Entry) -> String| -> String {
        reference.catalog.iter().map(|entry| line(reference, entry)).collect()
    };
    let deprecated = reference.catalog.iter().filter(|entry| entry.is_deprecated());
    let deprecated: Vec<_> = deprecated.map(|entry| literal(&entry.code().into())).collect();
    let deprecated =
        if deprecated.is_empty() { "never".to_owned() } else { deprecated.join(" | ") };
    let tables = format!(
        "/** The codes that are known today. A response may carry a newer one. */\n\
         export type ErrorCode = keyof ErrorDetails;\n\n\
         /** The details of each code. */\n\
         export interface ErrorDetails {{\n{details}}}\n\n\
         type DeprecatedCode = {deprecated};\n\n\
         const CODES: readonly Code[] = [\n{rows}];\n\n\
         const ENVELOPES: readonly Envelope[] = [\n{envelopes}];",
        details = each(details),
        rows = each(row),
        envelopes = envelopes::table(&reference.catalog, "  "),
    );
    with_tables(reference, include_str!("client.ts"), "//", &tables)
}

fn details(reference: &Reference, entry: &Entry) -> String {
    let (schema, is_optional) = details_of(reference, entry);
    let own = type_of(&schema, 1);
    let or_absent = if is_optional && own != "unknown" { " | undefined" } else { "" };
    let mark = if entry.is_deprecated() { "  /** @deprecated */\n" } else { "" };
    format!(
        "  // {}\n{mark}  {}: {own}{or_absent};\n",
        comment(entry.description()),
        literal(&entry.code().into())
    )
}

fn row(reference: &Reference, entry: &Entry) -> String {
    let message = telling_message(reference, entry)
        .map(|text| format!(", message: {}", literal(&text.into())));
    format!(
        "  {{ code: {}, type: {}, status: {}, retry: \"{}\"{} }},\n",
        literal(&entry.code().into()),
        literal(&entry.error_type().into()),
        entry.status().as_u16(),
        entry.retry_class(),
        message.unwrap_or_default(),
    )
}
