use std::error::Error;
use std::fmt;

use crate::model::Retry;

/// The request was sent and answered with a redirect. It is the next one that was not sent.
#[derive(Debug)]
pub struct NotFollowed {
    /// The next one's failure.
    pub cause: Box<dyn Error + Send + Sync>,
    /// That failure's class.
    pub retry: Retry,
}

impl fmt::Display for NotFollowed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the server's redirect could not be followed")
    }
}

impl Error for NotFollowed {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&*self.cause)
    }
}
