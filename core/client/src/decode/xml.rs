//! Reads an XML error body as the JSON object that has its leaves as members.
//!
//! Only XML's own entities and character references are resolved. A document's are left as they are.

use quick_xml::Reader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::Event;
use serde_json::{Map, Value, json};

use super::key::Key;
use super::known::members::XML_ERROR_ROOTS;
use crate::raw_json::MAX_DEPTH;

/// `None` if `text` is not XML. A document that goes wrong gives the leaves before the fault.
pub(super) fn to_json(text: &str) -> Option<String> {
    Some(Value::Object(leaves(text)?).to_string())
}

/// For a success's body. `None` unless the whole document is an error with a code and a message.
pub(super) fn whole_error_to_json(text: &str) -> Option<String> {
    let leaves = leaves(Some(text).filter(|text| may_be_whole_error(text))?)?;
    let has = |key| leaves.keys().any(|name| Key::of(name).is_some_and(|known| known.0 == key));
    (has(Key::Code) && has(Key::Message)).then(|| json!({ "error": leaves }).to_string())
}

/// Whether a document that starts like this has an error's root element, or has yet to show its root.
pub fn may_be_whole_error(start: &str) -> bool {
    let Some(start) = Some(start.trim_start()).filter(|start| start.starts_with('<')) else {
        return false;
    };
    let mut reader = Reader::from_str(start);
    loop {
        match reader.read_event() {
            Ok(Event::Start(root)) => {
                let name = root.local_name().into_inner();
                return XML_ERROR_ROOTS.iter().any(|known| known.eq_ignore_ascii_case(name));
            }
            Ok(Event::Decl(_) | Event::Comment(_) | Event::PI(_) | Event::DocType(_)) => {}
            Ok(Event::Text(text)) if text.trim().is_empty() => {}
            // A tag that is not yet complete is a syntax error.
            Ok(Event::Eof) | Err(quick_xml::Error::Syntax(_)) => return true,
            _ => return false,
        }
    }
}

fn leaves(text: &str) -> Option<Map<String, Value>> {
    let mut reader =
        Reader::from_str(Some(text.trim_start()).filter(|text| text.starts_with('<'))?);
    let (mut members, mut leaf, mut depth) = (Map::new(), None::<(String, String)>, 0_usize);
    loop {
        match (reader.read_event(), &mut leaf) {
            (Ok(Event::Start(start)), _) => {
                let name = start.local_name().into_inner();
                depth += 1;
                if depth > MAX_DEPTH || name.eq_ignore_ascii_case("html") {
                    return None;
                }
                let is_wanted = Key::of(name).is_some_and(|(key, _)| WANTED.contains(&key));
                leaf = is_wanted.then(|| (name.to_owned(), String::new()));
            }
            (Ok(Event::End(_)), _) => {
                depth = depth.saturating_sub(1);
                if let Some((name, text)) = leaf.take().filter(|_| members.len() < MAX_MEMBERS) {
                    members.entry(name).or_insert_with(|| text.trim().into());
                }
            }
            (Ok(Event::Text(piece)), Some((_, text))) => text.push_str(&piece),
            (Ok(Event::CData(piece)), Some((_, text))) => text.push_str(&piece),
            (Ok(Event::GeneralRef(name)), Some((_, text))) => {
                match (name.resolve_char_ref(), resolve_xml_entity(&name)) {
                    (Ok(Some(character)), _) => text.push(character),
                    (_, Some(entity)) => text.push_str(entity),
                    _ => text.extend(["&", &name, ";"]),
                }
            }
            (Ok(Event::Eof) | Err(_), _) => return Some(members),
            _ => {}
        }
    }
}

const WANTED: [Key; 6] =
    [Key::Code, Key::Message, Key::Remark, Key::RequestId, Key::Error, Key::OtherError];

/// Far more than there are names, but for their spellings.
const MAX_MEMBERS: usize = 64;
