//! From a value to status, headers and bytes. It logs nothing and knows of no request.

mod resolved;
mod template;

pub(crate) use self::resolved::Resolved;
pub(crate) use self::template::{TemplateCache, docs_url_for};
