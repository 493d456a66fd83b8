//! What each member of an envelope is in JSON.

use std::collections::HashSet;

use super::Resolved;
use super::standard_details::StandardDetails;
use crate::model::catalog::docs_url_for;
use crate::model::declared::Row;
use crate::model::envelope::{Member, Members};
use crate::model::error::reason_phrase;
use crate::model::headers::millis_rounded_up;
use crate::model::{Details, MessageWriter, dotted_path, json};

pub(super) struct Writer<'a> {
    pub(super) out: Vec<u8>,
    error: &'a Resolved<'a>,
    request_id: Option<&'a str>,
    /// What had to be left out.
    problems: &'a mut Vec<String>,
    /// Serialized once, for the members that take the details apart.
    details: Option<Vec<u8>>,
}

impl<'a> Writer<'a> {
    #[inline]
    pub(super) fn new(
        out: Vec<u8>,
        error: &'a Resolved<'a>,
        request_id: Option<&'a str>,
        problems: &'a mut Vec<String>,
    ) -> Self {
        Self { out, error, request_id, problems, details: None }
    }

    /// Returns whether the object has any member.
    pub(super) fn object(&mut self, members: Members) -> bool {
        self.out.push(b'{');
        let start = self.out.len();
        (0..members.len()).for_each(|position| self.entry(members, position));
        let has_members = self.out.len() > start;
        self.out.push(b'}');
        has_members
    }

    /// One member of an object, with its comma and key, if it is present.
    pub(super) fn entry(&mut self, members: Members, position: usize) {
        match members[position] {
            (_, Member::FlatDetails) => self.flat_details(members, position),
            (_, member) if self.is_surely_absent(member) => {}
            (key, member) => self.item(|out| json::key(out, key), member),
        }
    }

    /// Spares writing a key only to take it back.
    #[inline]
    fn is_surely_absent(&self, member: Member) -> bool {
        match member {
            Member::RequestId => self.request_id.is_none(),
            Member::Param => self.error.value.param().is_none(),
            Member::ProviderErrors => self.error.value.provider_errors().is_empty(),
            Member::Details => !self.error.may_have_body_fields(),
            _ => false,
        }
    }

    #[inline]
    pub(super) fn item(&mut self, write_key: impl FnOnce(&mut Vec<u8>), member: Member) {
        let start = self.out.len();
        json::separate(&mut self.out);
        write_key(&mut self.out);
        if !self.value(member) {
            self.out.truncate(start);
        }
    }

    /// As `item` with `Member::RequestId`, which most responses have, without the large match.
    #[inline]
    pub(super) fn request_id(&mut self, key: &[u8]) {
        if let Some(id) = self.request_id {
            json::separate(&mut self.out);
            self.out.extend_from_slice(key);
            json::string(&mut self.out, id);
        }
    }

    /// Returns whether the member is present. If not, the caller must cut `out` back.
    fn value(&mut self, member: Member) -> bool {
        let (error, out) = (self.error, &mut self.out);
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
                let details = StandardDetails::of(error, self.request_id, self.problems);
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
                match error.fixed_message() {
                    Some(message) => json::escape(out, message),
                    None => self.written_message(true),
                }
                self.out.push(b'"');
            }

            Member::RequestId => return optional(out, self.request_id),
            Member::DocsUrl => return optional(out, docs_url().as_deref()),
            Member::Param => return optional(out, value.param()),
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
            Member::Details => return Details::encode(error.with_additions(), out, self.problems),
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
        items.iter().for_each(|item| self.item(|_| {}, *item));
        self.out.push(b']');
    }

    /// A message that depends on the value: bare, or as the inside of a JSON string.
    #[inline]
    pub(super) fn written_message(&mut self, is_json: bool) {
        let start = self.out.len();
        if self
            .error
            .value
            .__write_message(&mut MessageWriter::new(&mut self.out, is_json))
            .is_err()
        {
            self.out.truncate(start);
            let instead = self.error.declared.map_or("", Row::description);
            MessageWriter::new(&mut self.out, is_json).display(instead);
            self.problems.push("the message failed to format".to_owned());
        }
    }

    fn take_details(&mut self) -> Vec<u8> {
        self.details.take().unwrap_or_else(|| {
            let mut details = Vec::new();
            Details::encode(self.error.with_additions(), &mut details, self.problems);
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
            self.problems.push("the details are not an object".to_owned());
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
                _ => self.problems.push(format!("the detail {key:?} has another member's key")),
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
