use std::cell::Cell;

use bytes::Bytes;
use http::{HeaderMap, StatusCode};

use super::template::{Facts, Key, Slot, Step, Template, TemplateCache};
use crate::model::declared::{Declared, Row, Table, Wording};
use crate::model::envelope::Layout;
use crate::model::{ApiError, Details, MessageWriter, Retry, json};

/// A body is built here and then copied out, so that it costs one allocation of the exact size.
/// A larger body takes the buffer with it.
const SCRATCH_BYTES: usize = 4096;

thread_local! {
    static SCRATCH: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

/// An error with its `transparent` wrappers taken off, ready to encode.
pub(crate) struct Resolved<'a> {
    pub(crate) value: &'a dyn ApiError,
    pub(crate) layout: &'static Layout,
    pub(crate) status: StatusCode,
    pub(crate) retry: Retry,
    pub(crate) docs_url: Option<&'static str>,
    /// An example must be the same each time, so it has no computed members.
    pub(crate) is_example: bool,
    /// `None` for a hand-written impl.
    declared: Option<(&'static Table, usize, &'static Row)>,
}

impl<'a> Resolved<'a> {
    #[inline(always)]
    pub(crate) fn new(
        mut value: &'a dyn ApiError,
        mut layout: Option<&'static Layout>,
        status: Option<StatusCode>,
    ) -> Self {
        let mut docs_url = None;
        loop {
            match value.__declared() {
                Declared::Forward(table, inner) => {
                    layout = layout.or(Some(table.layout));
                    docs_url = docs_url.or(table.docs_url);
                    value = inner;
                }
                Declared::Own(table, index) => {
                    let row = table.row(index);
                    return Self {
                        value,
                        layout: layout.unwrap_or(table.layout),
                        status: status.unwrap_or_else(|| row.status()),
                        retry: row.fixed_retry().unwrap_or_else(|| value.retry()),
                        docs_url: docs_url.or(table.docs_url),
                        is_example: false,
                        declared: Some((table, index, row)),
                    };
                }
                Declared::ByHand => {
                    return Self {
                        value,
                        layout: layout.unwrap_or_else(|| value.layout()),
                        status: status.unwrap_or_else(|| value.status()),
                        retry: value.retry(),
                        docs_url,
                        is_example: false,
                        declared: None,
                    };
                }
            }
        }
    }

    #[inline]
    pub(super) fn may_have_headers(&self) -> bool {
        self.declared.is_none_or(|(_, _, row)| row.rate_limit_field || !row.headers.is_empty())
    }

    /// The body alone. What had to be left out is described in `problems`.
    pub(crate) fn body(&self, request_id: Option<&str>, problems: &mut Vec<String>) -> Bytes {
        self.encode(request_id, problems, |body, _| body)
    }

    /// Gives `finish` the body, and the headers that are the same for every value.
    #[inline(always)]
    pub(super) fn encode<R>(
        &self,
        request_id: Option<&str>,
        problems: &mut Vec<String>,
        finish: impl FnOnce(Bytes, &HeaderMap) -> R,
    ) -> R {
        let key = Key {
            layout: self.layout,
            docs_url: self.docs_url,
            status: self.status,
            retryable: self.retry.is_retryable(),
        };
        let cached = self.declared.and_then(|at| Some((at, at.0.memo::<TemplateCache>(at.1)?)));
        let Some(((table, index, row), templates)) = cached else {
            let template = self.template_by_hand(key);
            return finish(self.fill(&template, request_id, problems), &template.headers);
        };
        let template = templates.get(key, || {
            let description = table.description(index);
            Facts {
                code: row.code,
                error_type: row.error_type,
                description: Some(description),
                message: match row.wording {
                    Wording::Description => Some(description),
                    Wording::Fixed(text) => Some(text),
                    Wording::Written => None,
                },
                has_body_fields: row.body_fields,
            }
        });
        let body = match &template.whole_body {
            Some(body) if request_id.is_none() => Bytes::from_static(body),
            _ => self.fill(template, request_id, problems),
        };
        finish(body, &template.headers)
    }

    #[inline(never)]
    fn template_by_hand(&self, key: Key) -> Template {
        let facts = Facts {
            code: self.value.code(),
            error_type: self.value.error_type(),
            description: None,
            message: None,
            has_body_fields: true,
        };
        Template::new(key, &facts)
    }

    fn fill(&self, template: &Template, id: Option<&str>, problems: &mut Vec<String>) -> Bytes {
        let mut out = SCRATCH.try_with(Cell::take).unwrap_or_default();
        out.clear();
        out.reserve(SCRATCH_BYTES);
        for step in &template.steps {
            match step {
                Step::Bytes(bytes) => out.extend_from_slice(bytes),
                Step::Separator => json::separate(&mut out),
                Step::Message => self.write_message(&mut out, problems),
                Step::Optional(_, Slot::RequestId) if id.is_none() => {}
                Step::Optional(key, slot) => {
                    let start = out.len();
                    json::separate(&mut out);
                    out.extend_from_slice(key);
                    if !self.write_optional(*slot, id, &mut out, problems) {
                        out.truncate(start);
                    }
                }
            }
        }
        if out.capacity() > SCRATCH_BYTES {
            return out.into();
        }
        let body = Bytes::copy_from_slice(&out);
        let _ = SCRATCH.try_with(|scratch| scratch.set(out));
        body
    }

    fn write_message(&self, out: &mut Vec<u8>, problems: &mut Vec<String>) {
        let start = out.len();
        if self.value.__write_message(&mut MessageWriter::json(out)).is_err() {
            out.truncate(start);
            json::escape(out, self.declared.map_or("", |(table, at, _)| table.description(at)));
            problems.push("the message failed to format".to_owned());
        }
    }

    fn write_optional(
        &self,
        slot: Slot,
        request_id: Option<&str>,
        out: &mut Vec<u8>,
        problems: &mut Vec<String>,
    ) -> bool {
        match slot {
            Slot::RequestId => request_id.map(|id| json::string(out, id)).is_some(),
            Slot::Param => self.value.param().map(|param| json::string(out, param)).is_some(),
            Slot::Details => Details::encode(self.value, out, problems),
            Slot::ProviderErrors => {
                let failures = self.value.provider_errors();
                !failures.is_empty() && json::value(out, failures).is_ok()
            }
            Slot::Computed(_) if self.is_example => false,
            Slot::Computed(compute) => {
                compute(self.value).is_some_and(|value| json::value(out, &value).is_ok())
            }
        }
    }
}
