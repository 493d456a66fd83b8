//! From a doc comment to public text. It is done at run time because the macro cannot see through
//! `#[doc = include_str!(..)]`.

pub(super) fn first_paragraph(doc: &str) -> Option<String> {
    let lines = doc.trim_start_matches('\u{feff}').trim_start().lines().map(str::trim);
    let lines: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
    (!lines.is_empty()).then(|| lines.join(" "))
}

/// Each link as its text, with a web address after it in brackets. `doc` has the definitions.
///
/// Only what is plainly a link counts: `[0, 1]`, `items[i]` and `[Beta]` stay as they are.
pub(super) fn without_links(paragraph: &str, doc: &str) -> String {
    let (mut text, mut rest) = (String::new(), paragraph);
    while let Some(at) = rest.find(['[', '`', '\\']) {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        if let Some((label, target, after)) = link(rest, doc) {
            text.push_str(label);
            if is_web_address(target) && target != label {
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
    let (target, after) = if let Some(inline) = enclosed(after, '(', ')') {
        inline
    } else if let Some((name, after)) =
        enclosed(after, '[', ']').filter(|(name, _)| !name.is_empty())
    {
        (defined(name).unwrap_or(name), after)
    } else {
        let is_marked = label.starts_with('`') || label.contains("::");
        let target = defined(label).or(is_marked.then_some(label))?;
        (target, after.strip_prefix("[]").unwrap_or(after))
    };
    // A title may follow.
    let target = target.split(" \"").next()?.trim();
    (is_web_address(target) || is_item(target)).then_some((label, target, after))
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

fn is_web_address(target: &str) -> bool {
    target.starts_with("https://") || target.starts_with("http://")
}

/// Whether rustdoc would read `target` as a path, and a person would not read it as a word.
fn is_item(target: &str) -> bool {
    let path = target.trim_matches('`');
    let is_part = |c: char| c.is_alphanumeric() || "_:<>()!@#-".contains(c);
    let is_marked = path != target
        || path.starts_with(char::is_uppercase)
        || path.contains([':', '_', '(', '!', '@']);
    is_marked
        && path.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && path.chars().all(is_part)
}
