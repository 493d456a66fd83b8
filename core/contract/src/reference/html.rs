use std::fmt::Write;

use apifault_runtime::catalog::Entry;
use apifault_runtime::interop::catalog::docs_url_for;

use super::{Reference, joined, retry_label, shown_example};
use crate::common::code_facts::varying_note;

pub(super) fn page(reference: &Reference) -> String {
    let title = escaped(&reference.title);
    let style = include_str!("style.css");
    let mut page = format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<main>\n<h1>{title}</h1>\n"
    );
    let groups = reference.groups();
    // Only codes are ids, so that no group's name can collide with one.
    if groups.len() > 1 {
        page.push_str("<nav>\n");
        for (group, entries) in &groups {
            let _ = writeln!(page, "<a href=\"{}\">{}</a>", link(&entries[0]), escaped(group));
        }
        page.push_str("</nav>\n");
    }
    for (group, entries) in &groups {
        let _ = writeln!(page, "<h2>{}</h2>", escaped(group));
        page.extend(entries.iter().map(|entry| article(reference, entry)));
    }
    page + "</main>\n</body>\n</html>\n"
}

fn article(reference: &Reference, entry: &Entry) -> String {
    let descriptions = reference.descriptions(entry).into_iter().map(escaped);
    let paragraphs: Vec<_> =
        descriptions.chain(varying_note(entry).map(|note| format!("The {note}."))).collect();
    let lists = reference.lists(entry).into_iter().map(|(heading, items)| {
        let name = |name: &str| format!("<code>{}</code>", escaped(name));
        format!("<p class=\"fact\"><span>{heading}</span> {}</p>\n", joined(&items, name, escaped))
    });
    format!(
        "<article id=\"{code}\">\n<h3><a href=\"{link}\">{code}</a>{deprecated}</h3>\n\
         <dl><div><dt>Status</dt><dd>{status}</dd></div>\
         <div><dt>Retryable</dt><dd class=\"{retry}\">{retry}</dd></div>\
         <div><dt>Type</dt><dd>{error_type}</dd></div></dl>\n<p>{description}</p>\n{lists}\
         <details><summary>Example</summary><pre>{example}</pre></details>\n</article>\n",
        code = escaped(entry.code()),
        link = link(entry),
        deprecated = if entry.is_deprecated() { " <mark>Deprecated</mark>" } else { "" },
        status = entry.status().as_u16(),
        retry = retry_label(entry),
        error_type = escaped(entry.error_type()),
        description = paragraphs.join("</p>\n<p>"),
        lists = lists.collect::<String>(),
        example = escaped(&shown_example(entry)),
    )
}

fn link(entry: &Entry) -> String {
    docs_url_for("#{code}", entry.code())
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
