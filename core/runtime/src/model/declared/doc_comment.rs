//! From a doc comment to public text. It is done at run time because the macro cannot see through
//! `#[doc = include_str!(..)]`.

/// The first paragraph, with each link as plain text.
pub fn description_in(doc: &str) -> Option<String> {
    first_paragraph(doc).map(|paragraph| without_links(&paragraph, doc))
}

fn first_paragraph(doc: &str) -> Option<String> {
    let lines = doc.trim_start_matches('\u{feff}').trim_start().lines().map(str::trim);
    let lines: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
    (!lines.is_empty()).then(|| lines.join(" "))
}

/// Each link as its text, with an address after it in brackets. `doc` has the definitions.
///
/// Only what is plainly a link counts: `[a-z][A-Z]`, `items[i]` and `[Beta]` stay as they are.
fn without_links(paragraph: &str, doc: &str) -> String {
    let (mut text, mut rest) = (String::new(), paragraph);
    while let Some(at) = rest.find(['[', '`', '\\']) {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        // After a word or a bracket it is an index, or a part of a pattern.
        let is_free = !text.ends_with(|c: char| c.is_alphanumeric() || c == ']');
        if let Some((label, target, after)) = link(rest, doc).filter(|_| is_free) {
            text.push_str(label);
            if is_address(target) && target != label {
                text.extend([" (", target, ")"]);
            }
            rest = after;
        } else {
            let (literal, after) = rest.split_at(literal_length(rest));
            text.push_str(literal);
            rest = after;
        }
    }
    text + rest
}

/// The length of the code span, the escape or the bracket that `text` starts with.
fn literal_length(text: &str) -> usize {
    let (ticks, rest) = text.split_at(text.len() - text.trim_start_matches('`').len());
    match ticks.len() {
        0 if text.starts_with("\\[") => 2,
        0 => 1,
        length => length + rest.find(ticks).map_or(0, |inside| inside + length),
    }
}

/// The label and target of the link that `text` starts with, and what follows it.
fn link<'a>(text: &'a str, doc: &'a str) -> Option<(&'a str, &'a str, &'a str)> {
    let (label, after) = enclosed(text, '[', ']')?;
    let defined = |name: &str| {
        doc.lines().find_map(|line| {
            let (known, rest) = enclosed(line.trim_start(), '[', ']')?;
            rest.strip_prefix(':').filter(|_| known.eq_ignore_ascii_case(name))
        })
    };
    // Without a definition, only a name that is marked as code is a link.
    let named = |name: &'a str| {
        defined(name).or((name.starts_with('`') || name.contains("::")).then_some(name))
    };
    let (target, after) = match (enclosed(after, '(', ')'), enclosed(after, '[', ']')) {
        (Some(inline), _) => inline,
        (_, Some(("", after))) => (named(label)?, after),
        (_, Some((name, after))) => (named(name)?, after),
        (None, None) => (named(label)?, after),
    };
    // A title may follow.
    let target = target.split(" \"").next()?.trim();
    // In parentheses a single small word is more likely a remark, or a part of a pattern.
    let is_marked =
        target == label || label.starts_with('`') || !target.chars().all(char::is_lowercase);
    let is_page = target.split('#').next()?.ends_with(".html");
    (is_address(target) || is_page || is_marked && is_path(target))
        .then_some((label, target, after))
}

/// What is between `open`, which `text` must start with, and its partner; and what follows that.
fn enclosed(text: &str, open: char, close: char) -> Option<(&str, &str)> {
    let (inside, mut depth) = (text.strip_prefix(open)?, 1_usize);
    let end = inside.find(|character| {
        depth = depth + usize::from(character == open) - usize::from(character == close);
        depth == 0
    })?;
    Some((&inside[..end], &inside[end + 1..]))
}

/// Whether a caller can follow it.
fn is_address(target: &str) -> bool {
    ["https://", "http://", "mailto:", "/"].iter().any(|start| target.starts_with(start))
        && !target.contains(' ')
}

/// Whether rustdoc would read `target` as the path of an item.
fn is_path(target: &str) -> bool {
    let path = target.trim_matches('`');
    let path = path.split_once('@').map_or(path, |(_kind, path)| path);
    let path =
        path.split(['<', '#']).next().unwrap_or(path).trim_end_matches("()").trim_end_matches('!');
    path.split("::").all(|name| {
        name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && name.chars().all(|c| c.is_alphanumeric() || c == '_')
    })
}
