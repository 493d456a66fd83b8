//! The body that stands for a code in the reference.

use http::StatusCode;

use super::Resolved;
use crate::model::ApiError;
use crate::model::catalog::Entry;
use crate::model::declared::Declared;

impl Entry {
    /// A body with this code, from the encoder that responses use. It has no fields' values,
    /// and a message that depends on fields is replaced by the description.
    #[must_use]
    pub fn example(&self) -> String {
        let example = Example(*self);
        let mut resolved = Resolved::new(&example, Some(self.layout), None);
        (resolved.docs_url, resolved.is_example) = (self.docs_url, true);
        String::from_utf8_lossy(&resolved.body(None, &mut Vec::new())).into_owned()
    }
}

#[derive(Debug)]
struct Example(Entry);

impl ApiError for Example {
    fn code(&self) -> &str {
        self.0.code()
    }

    fn status(&self) -> StatusCode {
        self.0.status()
    }

    fn __declared(&self) -> Declared<'_> {
        Declared::Own(self.0.table, self.0.index)
    }
}
