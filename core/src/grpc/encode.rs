//! An error as a `tonic::Status` that fits in the trailers.

use std::collections::HashMap;

use apifault_runtime::Retry;
use apifault_runtime::interop::grpc::TYPE_PREFIX;
use apifault_runtime::interop::headers::set;
use apifault_runtime::interop::send::{HELP_TEXT, Resolved, StandardDetails};
use http::{HeaderMap, HeaderName};
use prost::Message;
use tonic::metadata::MetadataMap;
use tonic::{Code, Status};
use tonic_types::{ErrorInfo, Help, RequestInfo, RetryInfo, pb};

use super::codes::{CODES, PUSHBACK, RETRIED_CODES, pushback_for};

/// Clients start to refuse trailers at 8 KiB. The rest is for what the server and its layers add.
const MAX_BYTES: usize = 7 * 1024;

/// What HTTP/2 counts for a field, besides its name and value.
const FIELD_OVERHEAD: usize = 32;

/// No more than this of a code, a type or an id is worth keeping when room is short.
const MAX_NAME_BYTES: usize = 512;

/// What the layer knows of a call.
#[derive(Clone, Copy, Default)]
pub(crate) struct Call<'a> {
    /// The domain of an error that has none.
    pub(crate) service: Option<&'a str>,
    /// The router has no such method, which is not gRPC's NOT_FOUND.
    pub(crate) is_unrouted: bool,
    /// Nothing has said whether to retry, and so the client's own policy is to decide.
    pub(crate) leaves_retry_open: bool,
}

#[derive(Clone)]
struct Draft {
    code: Code,
    details: StandardDetails,
    pushback: Option<i32>,
    own_headers: HeaderMap,
}

/// What to give up, the least useful first.
const SHEDDING: [fn(&mut Draft); 8] = [
    |_| {},
    |draft| draft.details.members.clear(),
    |draft| draft.details.violations.truncate(10),
    |draft| {
        draft
            .details
            .facts
            .retain(|(key, text)| key != "providerErrors" || text.len() <= MAX_NAME_BYTES)
    },
    |draft| {
        draft.details.facts.retain(|(key, text)| key != "details" || text.len() <= MAX_NAME_BYTES)
    },
    |draft| draft.details.violations.clear(),
    |draft| (draft.own_headers, draft.details.help_url) = Default::default(),
    |Draft { details, .. }| {
        details.facts.retain(|(key, text)| {
            text.len() <= MAX_NAME_BYTES && !["details", "providerErrors"].contains(&&**key)
        });
        details.request_id.take_if(|id| id.len() > MAX_NAME_BYTES);
        details.domain.take_if(|domain| domain.len() > MAX_NAME_BYTES);
    },
];

pub(crate) fn status_of(
    error: &Resolved<'_>,
    request_id: Option<&str>,
    call: Call<'_>,
    left_out: &mut Vec<String>,
) -> Status {
    let mut details = StandardDetails::of(error, request_id, left_out);
    details.domain = details.domain.or(call.service.map(str::to_owned));
    let name = if call.is_unrouted { "UNIMPLEMENTED" } else { error.grpc_code() };
    let number = (0..).zip(CODES).find(|(_, (known, _))| *known == name);
    let pushback = match error.retry {
        Retry::Never if call.leaves_retry_open && name == "UNAVAILABLE" => {
            details.facts.retain(|(key, _)| key != "retryable");
            None
        }
        Retry::Never => RETRIED_CODES.contains(&name).then_some(-1),
        // Without any, a client uses its own backoff.
        _ => details.wait.map(pushback_for),
    };
    let code = number.map_or(Code::Unknown, |(number, _)| number.into());
    let mut draft = Draft { code, details, pushback, own_headers: own_headers(error) };

    let message = error.value.message();
    let (members, mut roomy) = (draft.details.members.clone(), None);
    for (shed, step) in SHEDDING.into_iter().enumerate() {
        step(&mut draft);
        if draft.fits(&message, MAX_BYTES) {
            if shed > 0 {
                left_out.push("details, to fit gRPC's trailers".to_owned());
                draft.restore_small(members, &message, MAX_BYTES);
            }
            return draft.status(&message);
        }
        roomy = roomy.or_else(|| draft.fits("", MAX_BYTES / 2).then(|| draft.clone()));
    }
    // The message must be cut anyway, so small details may stay.
    left_out
        .push("the end of the message and any large details, to fit gRPC's trailers".to_owned());
    let mut draft = roomy.unwrap_or(draft);
    draft.restore_small(members, "", MAX_BYTES / 2);
    draft.with_the_start_of(&message)
}

fn own_headers(error: &Resolved<'_>) -> HeaderMap {
    let mut all = HeaderMap::new();
    error.write_own_headers(&mut all);
    let is_metadata = |name: &str| {
        !name.starts_with("grpc-")
            && !name.starts_with("content-")
            && !name.ends_with("-bin")
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
    };
    let kept = all.iter().filter(|(name, value)| {
        is_metadata(name.as_str())
            && value.as_bytes().iter().all(|byte| (b' '..=b'~').contains(byte))
    });
    kept.map(|(name, value)| (name.clone(), value.clone())).collect()
}

impl Draft {
    fn with_the_start_of(&self, message: &str) -> Status {
        let ends: Vec<_> = message.char_indices().map(|(at, _)| at).take(MAX_BYTES).collect();
        let cut = |end: usize| format!("{}…", &message[..end]);
        let fitting = ends.partition_point(|end| self.fits(&cut(*end), MAX_BYTES));
        self.status(&cut(ends[..fitting].last().copied().unwrap_or(0)))
    }

    /// Puts back as many of the shed `members` as fit, the smallest first.
    fn restore_small(
        &mut self,
        mut members: Vec<(String, String)>,
        message: &str,
        max_bytes: usize,
    ) {
        members.sort_by_key(|(key, text)| key.len() + text.len());
        let counts: Vec<_> = (1..=members.len()).collect();
        let fitting = counts.partition_point(|count| {
            self.details.members = members[..*count].to_vec();
            self.fits(message, max_bytes)
        });
        members.truncate(fitting);
        self.details.members = members;
    }

    fn fits(&self, message: &str, max_bytes: usize) -> bool {
        let mut fields = HeaderMap::new();
        message.len() <= max_bytes
            && self.status(message).add_header(&mut fields).is_ok()
            && size_of_fields(&fields) <= max_bytes
    }

    fn status(&self, message: &str) -> Status {
        let mut headers = self.own_headers.clone();
        if let Some(pushback) = self.pushback {
            set(&mut headers, HeaderName::from_static(PUSHBACK), pushback.into());
        }
        let details = self.encoded_details(message).into();
        Status::with_details_and_metadata(
            self.code,
            message,
            details,
            MetadataMap::from_headers(headers),
        )
    }

    /// tonic-types has a function for this, but in its older releases that drops a violation's reason.
    fn encoded_details(&self, message: &str) -> Vec<u8> {
        let own = &self.details;
        let domain = own.domain.as_deref().unwrap_or_default();
        let info = ErrorInfo::new(&own.reason, domain, HashMap::from_iter(own.metadata()));
        let violations = own.violations.iter().map(|violation| pb::bad_request::FieldViolation {
            field: violation.field.clone(),
            description: violation.description.clone(),
            reason: violation.reason.clone().unwrap_or_default(),
            localized_message: None,
        });
        let bad_request = pb::BadRequest { field_violations: violations.collect() };
        let wait = own.wait.map(|wait| pb::RetryInfo::from(RetryInfo::new(Some(wait))));
        let id = own.request_id.as_ref().map(|id| pb::RequestInfo::from(RequestInfo::new(id, "")));
        let help = own.help_url.as_ref().map(|url| pb::Help::from(Help::with_link(HELP_TEXT, url)));
        let details = [
            ("ErrorInfo", Some(pb::ErrorInfo::from(info).encode_to_vec())),
            ("RetryInfo", wait.map(|wait| wait.encode_to_vec())),
            ("BadRequest", (!own.violations.is_empty()).then(|| bad_request.encode_to_vec())),
            ("RequestInfo", id.map(|id| id.encode_to_vec())),
            ("Help", help.map(|help| help.encode_to_vec())),
        ];
        let details = details.into_iter().filter_map(|(name, value)| {
            Some(prost_types::Any { type_url: format!("{TYPE_PREFIX}{name}"), value: value? })
        });
        pb::Status {
            code: self.code.into(),
            message: message.to_owned(),
            details: details.collect(),
        }
        .encode_to_vec()
    }
}

pub(crate) fn size_of_fields(fields: &HeaderMap) -> usize {
    fields.iter().map(|(name, value)| name.as_str().len() + value.len() + FIELD_OVERHEAD).sum()
}
