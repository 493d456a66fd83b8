//! An error as a `tonic::Status` that fits in the trailers.

use std::collections::HashMap;

use http::{HeaderMap, HeaderName};
use tonic::metadata::MetadataMap;
use tonic::{Code, Status};
use tonic_types::{
    BadRequest, ErrorDetail, ErrorInfo, FieldViolation, Help, RequestInfo, RetryInfo, StatusExt,
};

use super::Resolved;
use super::standard_details::{HELP_TEXT, StandardDetails};
use crate::model::grpc::{CODES, PUSHBACK, pushback_for};
use crate::model::headers::set;
use crate::model::{Headers, Retry};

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

impl Resolved<'_> {
    pub(crate) fn grpc_status(
        &self,
        request_id: Option<&str>,
        call: Call<'_>,
        problems: &mut Vec<String>,
    ) -> Status {
        let mut details = StandardDetails::of(self, request_id, problems);
        details.domain = details.domain.or(call.service.map(str::to_owned));
        let name = if call.is_unrouted { "UNIMPLEMENTED" } else { self.grpc_code() };
        let number = (0..).zip(CODES).find(|(_, (known, _))| *known == name);
        let pushback = match self.retry {
            Retry::Never => Some(-1),
            // Without any, a client uses its own backoff.
            _ => details.wait.map(pushback_for),
        };
        let code = number.map_or(Code::Unknown, |(number, _)| number.into());
        let mut draft = Draft { code, details, pushback, own_headers: self.own_headers() };

        let message = self.value.message();
        let mut roomy = None;
        for (shed, step) in SHEDDING.into_iter().enumerate() {
            step(&mut draft);
            if let Some(status) = draft.within(&message, MAX_BYTES) {
                problems.extend((shed > 0).then(|| "details, to fit gRPC's trailers".to_owned()));
                return status;
            }
            roomy = roomy.or_else(|| draft.within("", MAX_BYTES / 2).map(|_| draft.clone()));
        }
        // The message must be cut anyway, so small details may stay.
        problems.push(
            "the end of the message and any large details, to fit gRPC's trailers".to_owned(),
        );
        roomy.unwrap_or(draft).with_the_start_of(&message)
    }

    fn own_headers(&self) -> HeaderMap {
        let mut all = HeaderMap::new();
        if let Some(limit) = self.value.rate_limit() {
            limit.write_to(&mut all);
        }
        self.with_additions().write_headers(&mut Headers(&mut all));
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
}

impl Draft {
    fn with_the_start_of(&self, message: &str) -> Status {
        let ends: Vec<_> = message.char_indices().map(|(at, _)| at).take(MAX_BYTES).collect();
        let cut = |end: usize| format!("{}…", &message[..end]);
        let fitting = ends.partition_point(|end| self.within(&cut(*end), MAX_BYTES).is_some());
        self.status(&cut(ends[..fitting].last().copied().unwrap_or(0)))
    }

    fn within(&self, message: &str, max_bytes: usize) -> Option<Status> {
        let (status, mut fields) =
            (self.status(Some(message).filter(|text| text.len() <= max_bytes)?), HeaderMap::new());
        status.add_header(&mut fields).ok()?;
        (size_of_fields(&fields) <= max_bytes).then_some(status)
    }

    fn status(&self, message: &str) -> Status {
        let own = &self.details;
        let (domain, metadata) =
            (own.domain.as_deref().unwrap_or_default(), HashMap::from_iter(own.metadata()));
        let violations: Vec<_> =
            own.violations.iter().map(|(field, text)| FieldViolation::new(field, text)).collect();
        let details: [Option<ErrorDetail>; 5] = [
            Some(ErrorInfo::new(&own.reason, domain, metadata).into()),
            own.wait.map(|wait| RetryInfo::new(Some(wait)).into()),
            (!violations.is_empty()).then(|| BadRequest::new(violations).into()),
            own.request_id.as_ref().map(|id| RequestInfo::new(id, "").into()),
            own.help_url.as_ref().map(|url| Help::with_link(HELP_TEXT, url).into()),
        ];
        let mut headers = self.own_headers.clone();
        if let Some(pushback) = self.pushback {
            set(&mut headers, HeaderName::from_static(PUSHBACK), pushback.into());
        }
        let metadata = MetadataMap::from_headers(headers);
        Status::with_error_details_vec_and_metadata(
            self.code,
            message,
            details.into_iter().flatten(),
            metadata,
        )
    }
}

pub(crate) fn size_of_fields(fields: &HeaderMap) -> usize {
    fields.iter().map(|(name, value)| name.as_str().len() + value.len() + FIELD_OVERHEAD).sum()
}
