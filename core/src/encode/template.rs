//! An envelope with everything that is constant for one variant already encoded.

use std::sync::OnceLock;

use http::HeaderMap;

use super::Resolved;
use super::writer::Writer;
use crate::model::declared::PerRow;
use crate::model::envelope::{Layout, Member, Members};
use crate::model::json;

pub(super) struct Template {
    steps: Vec<Step>,
    /// The body without a request id, if nothing else in it varies.
    pub(super) whole_body: Option<Vec<u8>>,
    /// Copying these is cheaper than hashing their names again.
    pub(super) headers: HeaderMap,
}

enum Step {
    Bytes(Vec<u8>),
    /// A comma, unless nothing was written before it.
    Separator,
    /// The inside of the message's string.
    Message,
    /// `"key":` and the id, if there is one.
    RequestId(Vec<u8>),
    /// `"key":` and the value that may follow it.
    Member(Vec<u8>, Member),
    /// The member at this position, which needs to know the others.
    Entry(Members, usize),
}

impl Template {
    /// A template is kept for good, and a status, code or type that is chosen at run time has no
    /// bounds. So all such errors in one envelope share an open one, which holds only the keys.
    #[inline(always)]
    pub(super) fn of(error: &Resolved<'_>) -> Option<&'static Self> {
        static OF_ROWS: PerRow<Cache> = PerRow::new();
        static OPEN: Cache = Cache(OnceLock::new());
        match error.declared {
            Some(row)
                if !row.code_field && !row.type_field && error.status == row.status_number() =>
            {
                Some(OF_ROWS.of(row).get(error, false))
            }
            // Any other has fewer headers.
            _ => (error.status.as_u16() >= 400).then(|| OPEN.get(error, true)),
        }
    }

    #[cold]
    fn new(error: &Resolved<'_>, is_open: bool) -> Self {
        let mut builder = Builder { error, is_open, steps: Vec::new(), pending: Vec::new() };
        let body = error.layout.body;
        builder.object(body);
        builder.flush();
        let is_constant = builder.depends(Member::Object(body)) < DependsOn::Value;
        let mut headers = HeaderMap::new();
        error.write_fixed_headers(&mut headers);
        Self {
            whole_body: is_constant.then(|| builder.written(|writer| _ = writer.object(body))),
            steps: builder.steps,
            headers,
        }
    }

    #[inline]
    pub(super) fn fill(&self, writer: &mut Writer<'_>) {
        for step in &self.steps {
            match step {
                Step::Bytes(bytes) => writer.out.extend_from_slice(bytes),
                Step::Separator => json::separate(&mut writer.out),
                Step::Message => writer.written_message(true),
                Step::RequestId(key) => writer.request_id(key),
                Step::Member(key, member) => writer.item(|out| out.extend_from_slice(key), *member),
                Step::Entry(members, position) => writer.entry(members, *position),
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum DependsOn {
    Nothing,
    RequestId,
    Value,
}

struct Builder<'a> {
    error: &'a Resolved<'a>,
    is_open: bool,
    steps: Vec<Step>,
    pending: Vec<u8>,
}

impl Builder<'_> {
    fn object(&mut self, members: Members) {
        self.pending.push(b'{');
        for (position, &(name, member)) in members.iter().enumerate() {
            let mut key = Vec::new();
            json::key(&mut key, name);
            match member {
                _ if self.depends(member) == DependsOn::Nothing => {
                    let entry = self.written(|writer| writer.entry(members, position));
                    if let Some(entry) = entry.strip_prefix(b",") {
                        self.begin(entry);
                    }
                }
                Member::Message if !self.is_open => {
                    self.begin(&key).push(b'"');
                    self.push(Step::Message);
                    self.pending.push(b'"');
                }
                Member::Object(inner) => {
                    self.begin(&key);
                    self.object(inner);
                }
                Member::ObjectInArray(inner) => {
                    self.begin(&key).push(b'[');
                    self.object(inner);
                    self.pending.push(b']');
                }
                Member::RequestId => self.push(Step::RequestId(key)),
                Member::FlatDetails => self.push(Step::Entry(members, position)),
                _ => self.push(Step::Member(key, member)),
            }
        }
        self.pending.push(b'}');
    }

    fn depends(&self, member: Member) -> DependsOn {
        let if_value =
            |depends| if depends || self.is_open { DependsOn::Value } else { DependsOn::Nothing };
        let most = |members: &mut dyn Iterator<Item = Member>| {
            members.map(|member| self.depends(member)).max().unwrap_or(DependsOn::Nothing)
        };
        match member {
            Member::Text(_)
            | Member::Bool(_)
            | Member::Number(_)
            | Member::Null
            | Member::Retryable => DependsOn::Nothing,
            Member::Code
            | Member::CodeNumber
            | Member::Type
            | Member::Status
            | Member::StatusText
            | Member::GrpcCode
            | Member::DocsUrl
            | Member::ProblemType
            | Member::ProblemTitle => if_value(false),
            Member::RequestId => DependsOn::RequestId,
            Member::RetryAfterMs | Member::GrpcDetails | Member::Computed(_) => DependsOn::Value,
            Member::Message => if_value(self.error.fixed_message().is_none()),
            Member::Param
            | Member::ParamPath
            | Member::Details
            | Member::Detail(_)
            | Member::FlatDetails
            | Member::ProviderErrors => if_value(self.error.may_have_body_fields()),
            Member::Object(members)
            | Member::OptionalObject(members)
            | Member::ObjectInArray(members) => {
                most(&mut members.iter().map(|(_, member)| *member))
            }
            Member::Array(items) => most(&mut items.iter().copied()),
            Member::OrNull(member) => self.depends(*member),
        }
    }

    fn written(&self, write: impl FnOnce(&mut Writer<'_>)) -> Vec<u8> {
        let mut problems = Vec::new();
        let mut writer = Writer::new(Vec::new(), self.error, None, &mut problems);
        write(&mut writer);
        writer.out
    }

    /// Starts a member that is always present.
    fn begin(&mut self, bytes: &[u8]) -> &mut Vec<u8> {
        if self.pending.is_empty() {
            self.steps.push(Step::Separator);
        } else {
            json::separate(&mut self.pending);
        }
        self.pending.extend_from_slice(bytes);
        &mut self.pending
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

/// What can differ between two templates of one variant. Constants are compared by address: two
/// copies of one merely get a template each.
struct Key {
    layout: &'static Layout,
    docs_url: Option<&'static str>,
    is_retryable: bool,
    is_wrapped: bool,
}

impl Key {
    #[inline]
    fn new(error: &Resolved<'_>, is_open: bool) -> Self {
        Self {
            layout: error.layout,
            docs_url: error.docs_url.filter(|_| !is_open),
            is_retryable: error.retry.is_retryable(),
            is_wrapped: error.wrapper.is_some() && !is_open,
        }
    }

    #[inline]
    fn equals(&self, other: &Self) -> bool {
        std::ptr::eq(self.layout, other.layout)
            && self.docs_url.map(std::ptr::from_ref) == other.docs_url.map(std::ptr::from_ref)
            && (self.is_retryable, self.is_wrapped) == (other.is_retryable, other.is_wrapped)
    }
}

/// A list that only grows. That of a variant nearly always has one item.
#[derive(Default)]
struct Cache(OnceLock<Box<(Key, Template, Cache)>>);

impl Cache {
    #[inline]
    fn get(&self, error: &Resolved<'_>, is_open: bool) -> &Template {
        let mut cache = self;
        loop {
            let new = || {
                Box::new((Key::new(error, is_open), Template::new(error, is_open), Self::default()))
            };
            let (key, template, rest) = &**cache.0.get_or_init(new);
            if key.equals(&Key::new(error, is_open)) {
                return template;
            }
            cache = rest;
        }
    }
}
