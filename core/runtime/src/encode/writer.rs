//! Walks an envelope's members, and writes each as JSON.

use std::collections::HashSet;

use bytes::Bytes;

use super::Resolved;
use super::standard_details::StandardDetails;
use super::template::{Gap, Template};
use crate::model::catalog::docs_url_for;
use crate::model::declared::{Row, Slot};
use crate::model::envelope::{Format, Member, Members};
use crate::model::headers::millis_rounded_up;
use crate::model::text::reason_phrase;
use crate::model::{Details, MessageWriter, dotted_path, json};

/// Most bodies fit in this.
const USUAL_BYTES: usize = 256;

/// What could not be written is described in `left_out`.
impl Resolved<'_> {
    /// The body of a response.
    pub fn body(&self, request_id: Option<&str>, left_out: &mut Vec<String>) -> Bytes {
        let template = match self.layout.format {
            Format::Json => self.template(|| Writer::make_template(self)),
            Format::Text | Format::Empty => None,
        };
        if let Some(whole) =
            template.as_ref().filter(|own| request_id.is_none() && own.lacks_only_the_id)
        {
            return whole.bytes.clone();
        }
        let mut writer = Writer::new(self, request_id, left_out);
        match (self.layout.format, template) {
            (Format::Json, Some(template)) => writer.fill(&template),
            (Format::Json, None) => _ = writer.object(self.layout.body),
            (Format::Text, _) => writer.message(false),
            (Format::Empty, _) => {}
        }
        writer.out.into()
    }

    /// The envelope as JSON on one line, even if a response would be plain text.
    pub fn json_line(&self, request_id: Option<&str>, left_out: &mut Vec<String>) -> String {
        let mut writer = Writer::new(self, request_id, left_out);
        writer.object(self.layout.body);
        // Only a `RawValue` brings line breaks, and in JSON they are mere white space.
        String::from_utf8_lossy(&writer.out).replace(['\n', '\r'], " ")
    }
}

struct Writer<'a> {
    out: Vec<u8>,
    error: &'a Resolved<'a>,
    request_id: Option<&'a str>,
    left_out: &'a mut Vec<String>,
    /// Serialized once, for the members that take the details apart.
    details: Option<Vec<u8>>,
    /// `Some` while a template is being made.
    gaps: Option<Vec<(usize, Gap)>>,
}

impl<'a> Writer<'a> {
    fn new(
        error: &'a Resolved<'a>,
        request_id: Option<&'a str>,
        left_out: &'a mut Vec<String>,
    ) -> Self {
        Self {
            out: Vec::with_capacity(USUAL_BYTES),
            error,
            request_id,
            left_out,
            details: None,
            gaps: None,
        }
    }

    fn make_template(error: &Resolved<'_>) -> Template {
        let mut left_out = Vec::new();
        let mut writer = Writer::new(error, None, &mut left_out);
        writer.gaps = Some(Vec::new());
        writer.object(error.layout.body);
        Template::new(writer.out.into(), writer.gaps.unwrap_or_default())
    }

    fn fill(&mut self, template: &Template) {
        let mut copied = 0;
        for (offset, gap) in &template.gaps {
            self.copy(&template.bytes[copied..*offset]);
            match *gap {
                Gap::Member { object, position } => self.member(object, position),
                Gap::Value(member) => _ = self.value(member),
            }
            copied = *offset;
        }
        self.copy(&template.bytes[copied..]);
    }

    fn copy(&mut self, constant: &[u8]) {
        // In the template this key came first in its object, but a gap may now come before it.
        if constant.starts_with(b"\"") {
            json::separate(&mut self.out);
        }
        self.out.extend_from_slice(constant);
    }

    /// Returns whether the object has any member.
    fn object(&mut self, object: Members) -> bool {
        self.out.push(b'{');
        let start = self.out.len();
        for (position, &(_, member)) in object.iter().enumerate() {
            match &mut self.gaps {
                Some(gaps) if !self.error.is_in_template(member) => {
                    gaps.push((self.out.len(), Gap::Member { object, position }));
                }
                _ => self.member(object, position),
            }
        }
        let has_members = self.out.len() > start;
        self.out.push(b'}');
        has_members
    }

    fn member(&mut self, object: Members, position: usize) {
        match object[position] {
            (_, Member::FlatDetails) => self.flat_details(object, position),
            // These spare writing a key only to take it back.
            (_, Member::RequestId) if self.request_id.is_none() => {}
            (_, Member::Param) if self.error.value.param().is_none() => {}
            (_, Member::ProviderErrors) if self.error.value.provider_errors().is_empty() => {}
            (_, Member::Details) if !self.error.may_have_body_fields() => {}
            (key, member) => self.item(Some(key), member),
        }
    }

    /// One member of an object or, without a key, of an array. Nothing is written if it is absent.
    fn item(&mut self, key: Option<&str>, member: Member) {
        let start = self.out.len();
        json::separate(&mut self.out);
        if let Some(key) = key {
            json::key(&mut self.out, key);
        }
        if !self.value(member) {
            self.out.truncate(start);
        }
    }

    /// Returns whether the member is present. If not, the caller must cut `out` back.
    fn value(&mut self, member: Member) -> bool {
        let (error, out) = (self.error, &mut self.out);
        if let Some(gaps) = self.gaps.as_mut().filter(|_| error.has_a_varying_value(member)) {
            gaps.push((out.len(), Gap::Value(member)));
            return true;
        }
        let value = error.value;
        let docs_url = || error.docs_url.map(|pattern| docs_url_for(pattern, value.code()));
        match member {
            Member::Text(text) => json::string(out, text),
            Member::Bool(flag) => out.extend(boolean(flag).as_bytes()),
            Member::Number(number) => return json::value(out, &number).is_ok(),
            Member::Null => out.extend(b"null"),

            Member::CodeNumber if json::is_whole_number(value.code()) => {
                out.extend(value.code().as_bytes())
            }
            Member::Code | Member::CodeNumber => json::string(out, value.code()),
            Member::Type => json::string(out, value.error_type()),
            Member::Retryable => out.extend(boolean(error.retry.is_retryable()).as_bytes()),
            Member::Status => out.extend(error.status.as_str().as_bytes()),
            Member::StatusText => json::string(out, error.status.as_str()),
            Member::GrpcCode => json::string(out, error.grpc_code()),
            Member::GrpcDetails => {
                let details = StandardDetails::of(error, self.request_id, self.left_out);
                return json::value(out, &details.to_json()).is_ok();
            }
            Member::ProblemType => {
                json::string(out, docs_url().as_deref().unwrap_or("about:blank"))
            }
            Member::ProblemTitle => {
                let own = error.docs_url.and(error.declared);
                let own = own.map(Row::code_description);
                json::string(out, own.unwrap_or_else(|| reason_phrase(error.status)));
            }
            Member::Message => {
                out.push(b'"');
                self.message(true);
                self.out.push(b'"');
            }

            Member::RequestId => return optional(out, self.request_id),
            Member::DocsUrl => return optional(out, docs_url().as_deref()),
            Member::Param => return optional(out, value.param()),
            Member::QueryParameter => return optional(out, error.query_parameter),
            Member::ParamPath => {
                let path = value.param().map(dotted_path).filter(|path| !path.is_empty());
                return optional(out, path.as_deref());
            }
            Member::RetryAfterMs => {
                let wait = error.retry.wait().map(millis_rounded_up);
                return wait.is_some_and(|wait| json::value(out, &wait).is_ok());
            }
            Member::ProviderErrors => {
                let failures = value.provider_errors();
                return !failures.is_empty() && json::value(out, failures).is_ok();
            }
            Member::Details => return Details::encode(error.with_additions(), out, self.left_out),
            Member::Detail(key) => return self.detail(key),
            // Outside an object there is no place for keys.
            Member::FlatDetails => return false,
            Member::Computed(_) if error.is_example => return false,
            Member::Computed(compute) => {
                let computed = compute(error.with_additions());
                return computed.is_some_and(|computed| json::value(out, &computed).is_ok());
            }

            Member::Object(members) => _ = self.object(members),
            Member::OptionalObject(members) => return self.object(members),
            Member::ObjectInArray(members) => self.array(&[Member::Object(members)]),
            Member::Array(items) => self.array(items),
            Member::OrNull(member) => {
                let start = out.len();
                if !self.value(*member) {
                    self.out.truncate(start);
                    return self.value(Member::Null);
                }
            }
        }
        true
    }

    fn array(&mut self, items: &[Member]) {
        self.out.push(b'[');
        items.iter().for_each(|item| self.item(None, *item));
        self.out.push(b']');
    }

    /// The message: bare, or as the inside of a JSON string.
    fn message(&mut self, is_json: bool) {
        let (value, start) = (self.error.value, self.out.len());
        let mut out = MessageWriter::new(&mut self.out, is_json);
        let Some(row) = self.error.declared else { return out.text(&value.message()) };
        if let Some(message) = row.fixed_message() {
            return out.text(message);
        }
        value.__fill(&mut Slot::Message(&mut out));
        if out.has_failed() {
            self.out.truncate(start);
            MessageWriter::new(&mut self.out, is_json).text(row.description());
            self.left_out.push("the message failed to format".to_owned());
        }
    }

    fn take_details(&mut self) -> Vec<u8> {
        self.details.take().unwrap_or_else(|| {
            let mut details = Vec::new();
            Details::encode(self.error.with_additions(), &mut details, self.left_out);
            details
        })
    }

    fn detail(&mut self, key: &str) -> bool {
        let details = self.take_details();
        let found = json::members(&details).find(|(known, _)| known == key);
        let is_present = found.map(|(_, value)| self.out.extend(value)).is_some();
        self.details = Some(details);
        is_present
    }

    fn flat_details(&mut self, members: Members, position: usize) {
        let is_flat = |(_, member): &(_, Member)| matches!(member, Member::FlatDetails);
        if members[..position].iter().any(is_flat) {
            return;
        }
        let details = self.take_details();
        if !details.is_empty() && !json::is_object(&details) {
            self.left_out.push("the details are not an object".to_owned());
        }
        let mut seen = HashSet::new();
        for (key, value) in json::members(&details) {
            match members.iter().find(|other| other.0 == key && !is_flat(other)) {
                None if seen.insert(key.clone()) => {
                    json::separate(&mut self.out);
                    json::key(&mut self.out, &key);
                    self.out.extend(value);
                }
                Some((_, Member::Detail(own) | Member::OrNull(Member::Detail(own))))
                    if *own == key => {}
                _ => self.left_out.push(format!("the detail {key:?} has another member's key")),
            }
        }
        self.details = Some(details);
    }
}

fn optional(out: &mut Vec<u8>, text: Option<&str>) -> bool {
    text.map(|text| json::string(out, text)).is_some()
}

fn boolean(flag: bool) -> &'static str {
    if flag { "true" } else { "false" }
}
