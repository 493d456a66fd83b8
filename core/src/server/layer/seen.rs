//! A copy of a JSON request body, made as it is read, to find the field that a rejection is about.

use std::sync::{Arc, Mutex};

use crate::report::request::lock;

/// The default limit for a JSON body in both frameworks.
const MAX_BYTES: usize = 2 * 1024 * 1024;

#[derive(Clone, Default)]
pub(crate) struct SeenBody(Arc<Mutex<Vec<u8>>>);

impl SeenBody {
    /// Whether a body with these headers is JSON that can be read as it is.
    pub(crate) fn is_wanted(content_type: Option<&[u8]>, is_encoded: bool) -> bool {
        let media_type = content_type.and_then(|value| value.split(|byte| *byte == b';').next());
        !is_encoded
            && media_type
                .is_some_and(|name| name.trim_ascii().to_ascii_lowercase().ends_with(b"json"))
    }

    /// Copies: a chunk costs more to hold than a byte does, and can keep a larger buffer alive.
    pub(crate) fn add(&self, chunk: &[u8]) {
        let mut bytes = lock(&self.0);
        let kept = &chunk[..chunk.len().min(MAX_BYTES - bytes.len())];
        let room = (bytes.len() + kept.len()).next_power_of_two() - bytes.len();
        bytes.reserve_exact(room);
        bytes.extend_from_slice(kept);
    }

    pub(crate) fn take(&self) -> Vec<u8> {
        std::mem::take(&mut lock(&self.0))
    }
}
