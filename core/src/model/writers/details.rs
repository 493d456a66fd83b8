use serde::Serialize;

use crate::model::{ApiError, json};

/// Where [`ApiError::write_details`] writes the envelope's `details`.
///
/// Write either members or one whole value; whichever comes first wins. A value that fails to
/// serialize is left out and logged, and the rest is still sent.
#[derive(Debug)]
pub struct Details<'a> {
    out: &'a mut Vec<u8>,
    problems: &'a mut Vec<String>,
    state: State,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum State {
    Empty,
    Members,
    Whole,
}

impl<'a> Details<'a> {
    /// Appends the details of `error` to `out`, and says whether there were any.
    #[inline]
    pub(crate) fn encode(
        error: &dyn ApiError,
        out: &'a mut Vec<u8>,
        problems: &'a mut Vec<String>,
    ) -> bool {
        let mut details = Self { out, problems, state: State::Empty };
        error.write_details(&mut details);
        if details.state == State::Members {
            details.out.push(b'}');
        }
        details.state != State::Empty
    }

    /// Adds one member to the `details` object.
    pub fn member<T: Serialize + ?Sized>(&mut self, key: &str, value: &T) {
        self.member_with(key, |out| json::string(out, key), value);
    }

    #[inline]
    pub(crate) fn member_with<T: Serialize + ?Sized>(
        &mut self,
        key: &str,
        write_key: impl FnOnce(&mut Vec<u8>),
        value: &T,
    ) {
        let start = self.out.len();
        match self.state {
            State::Empty => self.out.push(b'{'),
            State::Members => self.out.push(b','),
            State::Whole => return self.leave_out(start, key, "`details` is already written"),
        }
        write_key(self.out);
        self.out.push(b':');
        match json::value(self.out, value) {
            Ok(()) => self.state = State::Members,
            Err(reason) => self.leave_out(start, key, &reason),
        }
    }

    /// Writes the whole `details` value.
    pub fn whole<T: Serialize + ?Sized>(&mut self, value: &T) {
        let start = self.out.len();
        if self.state != State::Empty {
            return self.leave_out(start, "details", "`details` is already written");
        }
        match json::value(self.out, value) {
            Ok(()) => self.state = State::Whole,
            Err(reason) => self.leave_out(start, "details", &reason),
        }
    }

    #[cold]
    fn leave_out(&mut self, start: usize, name: &str, reason: &str) {
        self.out.truncate(start);
        self.problems.push(format!("{name} failed to serialize: {reason}"));
    }
}
