//! Text from outside, made fit for a log line or a message.

use apifault_runtime::interop::text::OneLine;

use super::raw_json;

/// No more of a body is searched for its explanation.
const MAX_SEARCHED_BYTES: usize = 64 * 1024;

/// At most `max_bytes` of `text`, and an ellipsis if there was more.
pub(super) fn cut(text: &str, max_bytes: usize) -> String {
    if text.len() <= max_bytes { text.to_owned() } else { format!("{}…", start(text, max_bytes)) }
}

/// As [`cut`], on one line.
pub(super) fn line(text: &str, max_bytes: usize) -> String {
    cut(&OneLine(start(text, max_bytes + 4)).to_string(), max_bytes)
}

fn start(text: &str, max_bytes: usize) -> &str {
    &text[..(0..=max_bytes.min(text.len())).rfind(|at| text.is_char_boundary(*at)).unwrap_or(0)]
}

/// The words of a body in which no message was found. JSON without a sentence is shown only if
/// `is_unknown`, or it has a list of words or a script without spaces: else its code has said all.
pub(super) fn of_body(body: &[u8], is_unknown: bool) -> Option<String> {
    let (text, _) =
        apifault_runtime::interop::text::decode(&body[..body.len().min(MAX_SEARCHED_BYTES)]);
    let text = text.trim();
    let words = match text.as_bytes().first()? {
        _ if text.contains('\0') => return None,
        b'<' => Some(outside_tags(text))
            .filter(|words| !words.is_empty() || !text.contains(['"', '[']))
            .unwrap_or_else(|| squeezed(text)),
        // A log line, such as `[ERROR] …`.
        b'[' if text[1..].starts_with(|c: char| c.is_ascii_uppercase()) => text.to_owned(),
        b'{' | b'[' => {
            let says_more = is_unknown || !text.is_ascii() || text.contains("[\"");
            sentences(text).or_else(|| (says_more && text.contains('"')).then(|| squeezed(text)))?
        }
        _ => text.to_owned(),
    };
    (!words.is_empty()).then_some(words)
}

/// Each JSON string that has a space in it, after its key.
fn sentences(json: &str) -> Option<String> {
    let (mut found, mut key, mut rest) = (Vec::new(), "", json);
    while let Some(open) = rest.find('"') {
        let mut is_escaped = false;
        let is_end = |c| {
            let is_end = c == '"' && !is_escaped;
            is_escaped = c == '\\' && !is_escaped;
            is_end
        };
        let Some(length) = rest[open + 1..].find(is_end) else { break };
        let (quoted, after) = rest[open..].split_at(length + 2);
        if after.trim_start().starts_with(':') {
            key = start(&quoted[1..=length], 64);
        } else if let Some(text) = raw_json::string(quoted).filter(|text| text.contains(' ')) {
            found.push(if key.is_empty() { text.into_owned() } else { format!("{key}: {text}") });
        }
        rest = after;
    }
    (!found.is_empty()).then(|| found.join("; "))
}

fn outside_tags(markup: &str) -> String {
    let (mut text, mut hidden_until) = (String::new(), None);
    for (tag, after) in markup.split('<').filter_map(|piece| piece.split_once('>')) {
        let name = tag.split_whitespace().next().unwrap_or_default().to_ascii_lowercase();
        match hidden_until {
            Some(end) if name.strip_prefix('/') != Some(end) => continue,
            _ => hidden_until = ["script", "style"].into_iter().find(|hidden| *hidden == name),
        }
        if hidden_until.is_none() {
            text.extend([after, " "]);
        }
    }
    squeezed(&text)
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// `text` with only the origin of each URL in it: a path, a query or a user name can hold a key.
pub fn origins_only(mut text: &str) -> String {
    let mut shown = String::new();
    while let Some((before, after)) = text.split_once("://") {
        let (url, rest) = after
            .split_at(after.find(|c: char| c.is_whitespace() || c == '"').unwrap_or(after.len()));
        let address = url.trim_end_matches([')', ',', ':', '\\']);
        let authority = address.split(['/', '?', '#']).next().unwrap_or_default();
        shown.extend([
            before,
            "://",
            authority.rsplit('@').next().unwrap_or_default(),
            &url[address.len()..],
        ]);
        text = rest;
    }
    shown + text
}
