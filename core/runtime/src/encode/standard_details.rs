//! An error as the details of google/rpc/error_details.proto, for gRPC and for its JSON form.

use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};

use super::Resolved;
use crate::model::catalog::docs_url_for;
use crate::model::grpc::{self, HTTP_STATUS, METADATA};
use crate::model::headers::millis_rounded_up;
use crate::model::{Details, Pointer, dotted_path, json};

/// The description of the link to a code's documentation.
pub const HELP_TEXT: &str = "Documentation";

/// What an error's `ErrorInfo`, `RetryInfo`, `BadRequest`, `RequestInfo` and `Help` hold.
#[derive(Debug, Clone)]
pub struct StandardDetails {
    /// The code, in capitals.
    pub reason: String,
    /// The service's name.
    pub domain: Option<String>,
    /// What a client needs to get the very error back.
    pub facts: Vec<(String, String)>,
    /// Each detail again on its own, as AIP-193 asks, if its key can be one of the metadata's.
    pub members: Vec<(String, String)>,
    /// In whole milliseconds.
    pub wait: Option<Duration>,
    /// The request's fields at fault.
    pub violations: Vec<FieldViolation>,
    /// The request's id.
    pub request_id: Option<String>,
    /// Only an absolute one.
    pub help_url: Option<String>,
}

/// One item of a `BadRequest`.
#[derive(Debug, Clone)]
pub struct FieldViolation {
    /// A dotted path.
    pub field: String,
    /// What is wrong with it.
    pub description: String,
    /// The violation's code, in the form of a reason. A bare `param` has none.
    pub reason: Option<String>,
}

impl FieldViolation {
    fn new(pointer: &str, description: &str, code: Option<&str>) -> Self {
        Self {
            field: dotted_path(pointer),
            description: description.to_owned(),
            reason: code.map(grpc::reason),
        }
    }

    /// `None` unless `json` is a list of what `Violations` sends.
    fn listed_in(json: &[u8]) -> Option<Vec<Self>> {
        let read = |item: &Value| {
            let pointer = Pointer::deserialize(&item["pointer"]).ok()?;
            Some(Self::new(
                pointer.as_str(),
                item["message"].as_str()?,
                Some(item["code"].as_str()?),
            ))
        };
        let items =
            serde_json::from_slice::<Vec<Value>>(json).ok().filter(|all| !all.is_empty())?;
        items.iter().map(read).collect()
    }

    fn to_json(&self) -> Value {
        let mut json = json!({ "field": self.field, "description": self.description });
        if let Some(reason) = &self.reason {
            json["reason"] = reason.as_str().into();
        }
        json
    }
}

impl StandardDetails {
    /// What could not be written is described in `left_out`.
    pub fn of(error: &Resolved<'_>, request_id: Option<&str>, left_out: &mut Vec<String>) -> Self {
        let (value, mut details) = (error.value, Vec::new());
        let has_details = Details::encode(error.with_additions(), &mut details, left_out);
        let failures = Some(value.provider_errors()).filter(|all| !all.is_empty());
        let facts = [
            ("code", Some(value.code().to_owned())),
            ("type", Some(value.error_type().to_owned())),
            (HTTP_STATUS, Some(error.status.as_str().to_owned())),
            ("retryable", Some(error.retry.is_retryable().to_string())),
            ("param", value.param().map(str::to_owned)),
            ("details", has_details.then(|| text_of(&details))),
            ("providerErrors", failures.and_then(|all| serde_json::to_string(all).ok())),
        ];
        let members = json::members(&details).filter(|(key, _)| is_free_key(key));
        let members = members.map(|(key, json)| {
            (key, serde_json::from_slice(json).unwrap_or_else(|_| text_of(json)))
        });

        let mut candidates =
            [&*details].into_iter().chain(json::members(&details).map(|(_, json)| json));
        let of_the_param = || {
            let param = value.param().map(|at| FieldViolation::new(at, &value.message(), None));
            Vec::from_iter(param)
        };
        let violations =
            candidates.find_map(FieldViolation::listed_in).unwrap_or_else(of_the_param);
        let is_absolute = |url: &&str| url.starts_with("https://") || url.starts_with("http://");
        Self {
            reason: grpc::reason(value.code()),
            domain: error.domain.map(str::to_owned),
            facts: facts
                .into_iter()
                .filter_map(|(key, text)| Some((key.to_owned(), text?)))
                .collect(),
            members: members.collect(),
            wait: error.retry.wait().map(|wait| Duration::from_millis(millis_rounded_up(wait))),
            violations,
            request_id: request_id.map(str::to_owned),
            help_url: error
                .docs_url
                .filter(is_absolute)
                .map(|pattern| docs_url_for(pattern, value.code())),
        }
    }

    /// The `ErrorInfo`'s metadata.
    pub fn metadata(&self) -> impl Iterator<Item = (String, String)> {
        self.facts.iter().chain(&self.members).cloned()
    }

    pub(super) fn to_json(&self) -> Value {
        let mut info =
            json!({ "reason": self.reason, "metadata": self.metadata().collect::<Value>() });
        if let Some(domain) = &self.domain {
            info["domain"] = domain.as_str().into();
        }
        let violations = self.violations.iter().map(FieldViolation::to_json);
        let delay = |wait: Duration| match wait.subsec_millis() {
            0 => format!("{}s", wait.as_secs()),
            millis => format!("{}.{millis:03}s", wait.as_secs()),
        };
        let all = [
            ("ErrorInfo", Some(info)),
            ("RetryInfo", self.wait.map(|wait| json!({ "retryDelay": delay(wait) }))),
            (
                "BadRequest",
                (!self.violations.is_empty())
                    .then(|| json!({ "fieldViolations": violations.collect::<Value>() })),
            ),
            ("RequestInfo", self.request_id.as_ref().map(|id| json!({ "requestId": id }))),
            (
                "Help",
                self.help_url
                    .as_ref()
                    .map(|url| json!({ "links": [{ "description": HELP_TEXT, "url": url }] })),
            ),
        ];
        all.into_iter().filter_map(grpc::typed_detail).collect()
    }
}

fn text_of(json: &[u8]) -> String {
    String::from_utf8_lossy(json).into_owned()
}

fn is_free_key(key: &str) -> bool {
    (2..=64).contains(&key.len())
        && key.starts_with(|first: char| first.is_ascii_lowercase())
        && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
        && METADATA.iter().all(|(taken, _)| *taken != key)
}
