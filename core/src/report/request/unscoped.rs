//! A response that is built outside any request, in a spawned task say, and may meet a layer later.

use bytes::Bytes;
use http::Extensions;

use super::ErrorCode;
use super::id::random_id;
use super::record::IfDropped;
use super::rules::process_has_a_layer;
use crate::encode::Resolved;
use crate::model::envelope::Layout;
use crate::model::json;
use crate::report::{Sent, log};

/// Rides on such a response, so that the layer can still put the id in its body.
#[derive(Debug, Clone)]
pub(crate) struct Unscoped {
    pub(crate) layout: &'static Layout,
    /// The body as it would be with `placeholder` as the request id.
    pattern: Bytes,
    placeholder: String,
    /// The body that the response was given.
    original: Bytes,
}

impl Unscoped {
    /// The body to look for, if an id would change it.
    pub(crate) fn original(&self) -> Option<Bytes> {
        (self.original != self.pattern).then(|| self.original.clone())
    }

    pub(crate) fn body_with(&self, request_id: &str) -> Bytes {
        let mut id = Vec::new();
        json::escape(&mut id, request_id);
        let [body, id] = [&*self.pattern, &*id].map(String::from_utf8_lossy);
        body.replace(&self.placeholder, &id).into()
    }
}

/// `sent` is `None` for a quiet reply.
#[inline(always)]
pub(in crate::report) fn report_unscoped(
    error: &Resolved<'_>,
    body: Option<Bytes>,
    sent: Option<&Sent<'_>>,
    is_for_a_server: bool,
    extensions: &mut Extensions,
) {
    match (body, sent) {
        (Some(body), _) => wait_for_a_layer(error, body, sent, is_for_a_server, extensions),
        (None, Some(sent)) => log::error_sent(sent),
        (None, None) => {}
    }
}

fn wait_for_a_layer(
    error: &Resolved<'_>,
    original: Bytes,
    sent: Option<&Sent<'_>>,
    is_for_a_server: bool,
    extensions: &mut Extensions,
) {
    let placeholder = random_id().to_str().unwrap_or_default().to_owned();
    let pattern = error.body(Some(&placeholder), &mut Vec::new());
    extensions.insert(Unscoped { layout: error.layout, pattern, placeholder, original });
    if let Some(sent) = sent {
        let code = ErrorCode::new(sent, IfDropped::Log);
        // Other code may hold on to a response, and expects it to have been logged.
        if !is_for_a_server {
            code.log_now(None);
        }
        extensions.insert(code);
    }
}

/// A copy of the body for [`report_unscoped`]. A program without a layer should not pay for one.
#[inline]
pub(in crate::report) fn keep_for_a_layer(body: &Bytes) -> Option<Bytes> {
    process_has_a_layer().then(|| body.clone())
}
