//! The facts of a row that most variants leave alone.

use std::time::Duration;

use crate::model::Retry;
use crate::model::catalog::RetryClass;
use crate::model::envelope::Layout;

pub struct Profile {
    pub retry: RetryClass,
    pub wait_ms: Option<u64>,
    /// A doc comment that the macro cannot read, such as an `include_str!`.
    pub doc: Option<&'static str>,
    pub group: Option<&'static str>,
    pub internal_code: Option<&'static str>,
    /// The row that declares the code, for a `same_as` variant.
    pub same_as: Option<usize>,
    /// The variant's own, which beat those of every type.
    pub layout: Option<&'static Layout>,
    pub docs_url: Option<&'static str>,
    pub log: Option<LogLevel>,
    /// Each header's name and, unless it comes from a field, its value.
    pub headers: &'static [(&'static str, Option<&'static str>)],
    pub grpc: Option<&'static str>,
    pub help: Option<&'static str>,
    pub body_fields: bool,
    pub param_field: bool,
    /// These three are set if a field of any variant with the code has the role.
    pub status_field: bool,
    pub code_field: bool,
    pub type_field: bool,
    pub wait_field: bool,
    pub rate_limit_field: bool,
    pub deprecated: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum LogLevel {
    Off,
    Debug,
    Info,
    Warn,
    Error,
}

/// The derive lists only what differs from this.
pub const NO_FACTS: Profile = Profile {
    retry: RetryClass::Never,
    wait_ms: None,
    doc: None,
    group: None,
    internal_code: None,
    same_as: None,
    layout: None,
    docs_url: None,
    log: None,
    headers: &[],
    grpc: None,
    help: None,
    body_fields: false,
    param_field: false,
    status_field: false,
    code_field: false,
    type_field: false,
    wait_field: false,
    rate_limit_field: false,
    deprecated: false,
};

/// Those that the derive need not write at all. It knows them by their positions.
pub(super) static USUAL: [Profile; 4] = [
    NO_FACTS,
    Profile { retry: RetryClass::Always, ..NO_FACTS },
    Profile { body_fields: true, ..NO_FACTS },
    Profile { retry: RetryClass::Always, body_fields: true, ..NO_FACTS },
];

impl Profile {
    /// Combines the declaration with what the value's fields say.
    #[inline]
    pub(crate) fn retry_when(&self, condition: Retry, wait: Option<Duration>) -> Retry {
        let wait = wait.or(condition.wait()).or(self.wait_ms.map(Duration::from_millis));
        match (self.retry, condition) {
            (RetryClass::Pending, _) => Retry::Poll(wait),
            (_, Retry::Never) => Retry::Never,
            _ => wait.map_or(Retry::Backoff, Retry::After),
        }
    }
}
