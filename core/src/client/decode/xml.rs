//! Reads an XML error body as the JSON object that has its leaves as members.
//!
//! Only XML's own entities and character references are resolved. A document's are left as they are.

use quick_xml::Reader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::Event;
use serde_json::{Map, Value};

use super::members::{Key, MAX_DEPTH};

/// `None` if `text` is not XML. A document that goes wrong gives the leaves before the fault.
pub(super) fn to_json(text: &str) -> Option<String> {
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
                let is_wanted = matches!(
                    Key::of(name),
                    Some((Key::Code | Key::Message | Key::Remark | Key::RequestId, _))
                );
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
            (Ok(Event::Eof) | Err(_), _) => return Some(Value::Object(members).to_string()),
            _ => {}
        }
    }
}

/// Far more than there are names, but for their spellings.
const MAX_MEMBERS: usize = 64;
