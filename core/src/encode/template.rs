//! An envelope with everything that is constant for one variant already encoded.

use std::sync::OnceLock;

use http::header::CONTENT_TYPE;
use http::{HeaderMap, HeaderValue, StatusCode};

use crate::model::catalog::docs_url_for;
use crate::model::envelope::{Layout, Member, Members};
use crate::model::error::reason_phrase;
use crate::model::headers::SHOULD_RETRY;
use crate::model::{ApiError, json};

/// What can differ between two templates of one variant.
#[derive(Clone, Copy)]
pub(crate) struct Key {
    pub(crate) layout: &'static Layout,
    pub(crate) docs_url: Option<&'static str>,
    pub(crate) status: StatusCode,
    pub(crate) retryable: bool,
}

impl Key {
    /// Compares addresses: two copies of one constant merely get a template each.
    #[inline]
    fn is(&self, other: &Self) -> bool {
        std::ptr::eq(self.layout, other.layout)
            && self.docs_url.map(std::ptr::from_ref) == other.docs_url.map(std::ptr::from_ref)
            && self.status == other.status
            && self.retryable == other.retryable
    }
}

pub(crate) struct Facts<'a> {
    pub(crate) code: &'a str,
    pub(crate) error_type: &'a str,
    pub(crate) description: Option<&'a str>,
    /// `None` if it depends on the value.
    pub(crate) message: Option<&'a str>,
    pub(crate) has_body_fields: bool,
}

pub(crate) enum Step {
    Bytes(Vec<u8>),
    /// A comma, if one of the optional members before it was written.
    Separator,
    /// The inside of the message's string.
    Message,
    /// `"key":` and the value that may follow it.
    Optional(Vec<u8>, Slot),
}

#[derive(Clone, Copy)]
pub(crate) enum Slot {
    Param,
    Details,
    ProviderErrors,
    RequestId,
    Computed(fn(&dyn ApiError) -> Option<serde_json::Value>),
}

pub(crate) struct Template {
    pub(crate) steps: Vec<Step>,
    /// The body without a request id, if nothing else in it varies.
    pub(crate) whole_body: Option<Vec<u8>>,
    /// Copying these is cheaper than hashing their names again.
    pub(crate) headers: HeaderMap,
}

impl Template {
    pub(crate) fn new(key: Key, facts: &Facts<'_>) -> Self {
        let mut builder = Builder {
            key,
            facts,
            docs_url: key.docs_url.map(|pattern| docs_url_for(pattern, facts.code)),
            steps: Vec::new(),
            pending: Vec::new(),
        };
        builder.object(key.layout.body);
        builder.flush();
        Self { whole_body: whole_body(&builder.steps), steps: builder.steps, headers: headers(key) }
    }
}

fn headers(key: Key) -> HeaderMap {
    let mut headers = HeaderMap::new();
    headers.insert(CONTENT_TYPE, HeaderValue::from_static(key.layout.content_type));
    if key.layout.should_retry_header && key.status.as_u16() >= 400 {
        headers.insert(SHOULD_RETRY, HeaderValue::from_static(boolean(key.retryable)));
    }
    headers
}

fn whole_body(steps: &[Step]) -> Option<Vec<u8>> {
    let mut body = Vec::new();
    for step in steps {
        match step {
            Step::Bytes(bytes) => body.extend_from_slice(bytes),
            Step::Separator => json::separate(&mut body),
            Step::Optional(_, Slot::RequestId) => {}
            Step::Message | Step::Optional(..) => return None,
        }
    }
    Some(body)
}

struct Builder<'a> {
    key: Key,
    facts: &'a Facts<'a>,
    docs_url: Option<String>,
    steps: Vec<Step>,
    pending: Vec<u8>,
}

impl Builder<'_> {
    fn object(&mut self, members: Members) {
        self.pending.push(b'{');
        let (mut wrote_required, mut wrote_optional) = (false, false);
        for (key, member) in members {
            let slot = match *member {
                Member::Param | Member::Details | Member::ProviderErrors
                    if !self.facts.has_body_fields =>
                {
                    continue;
                }
                Member::DocsUrl if self.docs_url.is_none() => continue,
                Member::Param => Some(Slot::Param),
                Member::Details => Some(Slot::Details),
                Member::ProviderErrors => Some(Slot::ProviderErrors),
                Member::RequestId => Some(Slot::RequestId),
                Member::Computed(compute) => Some(Slot::Computed(compute)),
                _ => None,
            };
            let mut quoted_key = Vec::new();
            json::string(&mut quoted_key, key);
            quoted_key.push(b':');
            if let Some(slot) = slot {
                self.push(Step::Optional(quoted_key, slot));
                wrote_optional = true;
                continue;
            }
            if wrote_required {
                self.pending.push(b',');
            } else if wrote_optional {
                self.push(Step::Separator);
            }
            self.pending.append(&mut quoted_key);
            self.required(*member);
            wrote_required = true;
        }
        self.pending.push(b'}');
    }

    fn required(&mut self, member: Member) {
        let Self { key, facts, docs_url, pending: out, .. } = self;
        match member {
            Member::Code => json::string(out, facts.code),
            Member::Type => json::string(out, facts.error_type),
            Member::Text(text) => json::string(out, text),
            Member::Bool(flag) => out.extend_from_slice(boolean(flag).as_bytes()),
            Member::Retryable => out.extend_from_slice(boolean(key.retryable).as_bytes()),
            Member::Status => out.extend_from_slice(key.status.as_str().as_bytes()),
            Member::DocsUrl | Member::ProblemType => {
                json::string(out, docs_url.as_deref().unwrap_or("about:blank"));
            }
            Member::ProblemTitle => {
                let own_title = docs_url.as_ref().and(facts.description);
                json::string(out, own_title.unwrap_or_else(|| reason_phrase(key.status)));
            }
            Member::Message => {
                out.push(b'"');
                match facts.message {
                    Some(message) => json::escape(out, message),
                    None => self.push(Step::Message),
                }
                self.pending.push(b'"');
            }
            Member::Object(members) => self.object(members),
            Member::ObjectInArray(members) => {
                out.push(b'[');
                self.object(members);
                self.pending.push(b']');
            }
            // `object` has made a step of each of these.
            Member::Param
            | Member::Details
            | Member::ProviderErrors
            | Member::RequestId
            | Member::Computed(_) => {}
        }
    }

    fn push(&mut self, step: Step) {
        self.flush();
        self.steps.push(step);
    }

    fn flush(&mut self) {
        if !self.pending.is_empty() {
            self.steps.push(Step::Bytes(std::mem::take(&mut self.pending)));
        }
    }
}

fn boolean(flag: bool) -> &'static str {
    if flag { "true" } else { "false" }
}

/// The templates of one variant: a list that only grows, and nearly always has one item.
#[derive(Default)]
pub(crate) struct TemplateCache(OnceLock<Box<(Key, Template, TemplateCache)>>);

impl TemplateCache {
    #[inline]
    pub(crate) fn get<'f>(&self, key: Key, facts: impl Fn() -> Facts<'f>) -> &Template {
        let mut cache = self;
        loop {
            let (cached_key, template, rest) = &**cache
                .0
                .get_or_init(|| Box::new((key, Template::new(key, &facts()), Self::default())));
            if cached_key.is(&key) {
                return template;
            }
            cache = rest;
        }
    }
}
