use std::fmt::Display;

use serde::Serialize;
use serde_json::Value;

use crate::model::{ApiError, json};

/// Where [`ApiError::write_details`] writes the envelope's `details`.
///
/// Write either members or one whole value; whichever comes first wins. A value that fails to
/// serialize is left out and logged, and the rest is still sent.
///
/// ```
/// use apifault::{ApiError, Details, http::StatusCode};
///
/// #[derive(Debug)]
/// struct SoldOut;
///
/// impl ApiError for SoldOut {
/// #     fn code(&self) -> &str { "sold_out" }
/// #     fn status(&self) -> StatusCode { StatusCode::CONFLICT }
///     // `code` and `status` are left out here.
///     fn write_details(&self, details: &mut Details<'_>) {
///         details.member("item", &7);
///     }
/// }
///
/// assert_eq!(Details::of(&SoldOut).unwrap().to_string(), r#"{"item":7}"#);
/// ```
#[derive(Debug)]
pub struct Details<'a> {
    out: &'a mut Vec<u8>,
    problems: &'a mut Vec<String>,
    /// Where the details begin in `out`.
    start: usize,
    state: State,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum State {
    Empty,
    Members,
    Whole,
}

impl<'a> Details<'a> {
    /// The details of `error` as a value, if it has any. Nothing is logged.
    ///
    /// A `Value` sorts keys and rounds 128-bit integers.
    ///
    /// ```
    /// use apifault::{ApiError, Details};
    ///
    /// #[derive(Debug, ApiError)]
    /// #[api(status = 402)]
    /// struct NoCredit(#[api(detail = "needed")] u32);
    ///
    /// assert_eq!(Details::of(&NoCredit(5)).unwrap()["needed"], 5);
    /// ```
    #[must_use]
    pub fn of(error: &dyn ApiError) -> Option<Value> {
        Self::to_value(error, &mut Vec::new())
    }

    pub(crate) fn to_value(error: &dyn ApiError, problems: &mut Vec<String>) -> Option<Value> {
        let mut json = Vec::new();
        let value =
            Details::encode(error, &mut json, problems).then(|| serde_json::from_slice(&json))?;
        value.map_err(|reason| problems.push(format!("details failed to serialize: {reason}"))).ok()
    }

    /// Appends the details of `error` to `out`, and says whether there were any.
    #[inline]
    pub(crate) fn encode(
        error: &dyn ApiError,
        out: &'a mut Vec<u8>,
        problems: &'a mut Vec<String>,
    ) -> bool {
        let mut details = Self { start: out.len(), out, problems, state: State::Empty };
        error.write_details(&mut details);
        if details.state == State::Members {
            details.out.push(b'}');
        }
        details.state != State::Empty
    }

    /// Adds one member to the `details` object.
    pub fn member<T: Serialize + ?Sized>(&mut self, key: &str, value: &T) {
        self.member_logged_as(key, key, value);
    }

    /// `name` is what the log calls the member, if it has to be left out.
    #[inline]
    pub(crate) fn member_logged_as<T: Serialize + ?Sized>(
        &mut self,
        name: impl Display,
        key: &str,
        value: &T,
    ) {
        let start = self.out.len();
        match self.state {
            State::Empty => self.out.push(b'{'),
            State::Members => json::separate(self.out),
            State::Whole => return self.leave_out(start, name, "`details` is already written"),
        }
        json::key(self.out, key);
        match json::value(self.out, value) {
            Ok(()) => self.state = State::Members,
            Err(reason) => self.leave_out(start, name, &reason),
        }
    }

    /// Adds a member to what an inner error has written, which keeps its keys.
    pub(crate) fn add_member<T: Serialize + ?Sized>(&mut self, key: &str, value: &T) {
        let written = &self.out[self.start..];
        if json::members(written).any(|(known, _)| known == key) {
            return self.problems.push(format!("the detail {key:?} is the inner error's too"));
        }
        if self.state == State::Whole && json::is_object(written) {
            let open = written.trim_ascii_end().strip_suffix(b"}").unwrap_or(written);
            self.out.truncate(self.start + open.trim_ascii_end().len());
            self.state = State::Members;
        }
        self.member(key, value);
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
    fn leave_out(&mut self, start: usize, name: impl Display, reason: &str) {
        self.out.truncate(start);
        self.problems.push(format!("{name} failed to serialize: {reason}"));
    }
}
