//! An error on its way from a `tonic::Status` to the layer.

use std::fmt;

use super::record::IfDropped;
use super::{ErrorCode, RequestId};
use crate::report::Sent;

/// The source of a status. tonic does not send it.
#[derive(Debug)]
pub(crate) struct CodeInStatus(pub(crate) ErrorCode);

impl fmt::Display for CodeInStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for CodeInStatus {}

impl RequestId {
    /// What the layer will report as the status leaves, unless it is too late for that.
    pub(in crate::report) fn report_with_status(&self, sent: &Sent<'_>) -> Option<CodeInStatus> {
        let Some(request) = self.waiting() else {
            self.report(sent);
            return None;
        };
        // One that ends a stream passes the layer unseen.
        Some(CodeInStatus(ErrorCode::new(sent, IfDropped::LogAsOther(request.clone()))))
    }
}
