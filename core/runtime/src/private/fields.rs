//! One function for each role of a field. It fills the slot if that is the role's, and its bound is
//! what the compiler reports on the field.
//!
//! Where the derive must treat types differently, it calls a method that a wrapper has
//! inherently for some types, and from a trait for all others. The inherent one wins.

use std::borrow::Borrow;
use std::error::Error;
use std::fmt::Display;
use std::time::{Duration, SystemTime};

use http::{HeaderValue, StatusCode};
use serde::Serialize;

use crate::model::declared::slot::{Slot, Wait};
use crate::model::{ApiError, Headers, ProviderError, RateLimit, Retry};

/// `.present()` looks inside an `Option`, and wraps any other type in one.
pub struct Field<'a, T: ?Sized>(pub &'a T);

impl<'a, T> Field<'a, Option<T>> {
    #[inline]
    pub fn present(self) -> Option<&'a T> {
        self.0.as_ref()
    }
}

pub trait AlwaysPresent<'a, T: ?Sized> {
    fn present(self) -> Option<&'a T>;
}

impl<'a, T: ?Sized> AlwaysPresent<'a, T> for Field<'a, T> {
    #[inline]
    fn present(self) -> Option<&'a T> {
        Some(self.0)
    }
}

/// `.cause()` is the value as an `Error`, if it is one.
pub struct MaybeError<'a, T: ?Sized>(pub &'a T);

impl<'a, T: Error + 'a> MaybeError<'a, T> {
    #[inline]
    pub fn cause(self) -> Option<&'a (dyn Error + 'a)> {
        Some(self.0)
    }

    pub fn cause_or(self, _: &'a (dyn Error + 'static)) -> Option<&'a (dyn Error + 'a)> {
        Some(self.0)
    }
}

pub trait NotError<'a>: Sized {
    fn cause(self) -> Option<&'a (dyn Error + 'a)>;

    fn cause_or(self, held: &'a (dyn Error + 'static)) -> Option<&'a (dyn Error + 'a)> {
        Some(held)
    }
}

impl<'a, T: ApiError + ?Sized> NotError<'a> for MaybeError<'a, T> {
    #[inline]
    fn cause(self) -> Option<&'a (dyn Error + 'a)> {
        self.0.__declared().as_error()
    }
}

/// `.sendable()` wraps a `HeaderValue`, which has no `Display`, and leaves other types alone.
pub struct MaybeHeaderValue<'a, T: ?Sized>(pub Option<&'a T>);

pub struct ReadyValue<'a>(&'a HeaderValue);

impl<'a> MaybeHeaderValue<'a, HeaderValue> {
    pub fn sendable(self) -> Option<ReadyValue<'a>> {
        self.0.map(ReadyValue)
    }
}

pub trait NotHeaderValue<'a, T: ?Sized> {
    fn sendable(self) -> Option<&'a T>;
}

impl<'a, T: ?Sized> NotHeaderValue<'a, T> for MaybeHeaderValue<'a, T> {
    fn sendable(self) -> Option<&'a T> {
        self.0
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be sent as a header",
    label = "a `header` field must implement `Display` or be a `HeaderValue`"
)]
pub trait HeaderField {
    fn append_to(self, headers: &mut Headers<'_>, name: &str);
}

#[diagnostic::do_not_recommend]
impl<T: Display> HeaderField for T {
    fn append_to(self, headers: &mut Headers<'_>, name: &str) {
        headers.append(name, self);
    }
}

#[diagnostic::do_not_recommend]
impl HeaderField for ReadyValue<'_> {
    fn append_to(self, headers: &mut Headers<'_>, name: &str) {
        headers.append_value(name, self.0.clone());
    }
}

pub fn header<T: HeaderField>(slot: &mut Slot<'_, '_, '_>, name: &str, field: Option<T>) {
    if let (Slot::Headers(headers), Some(field)) = (slot, field) {
        field.append_to(headers, name);
    }
}

/// Gives a standard bound a message that names the role.
macro_rules! role_bound {
    ($name:ident: $bound:path, $message:literal, $label:literal) => {
        #[diagnostic::on_unimplemented(message = $message, label = $label)]
        pub trait $name {
            type Checked: $bound + ?Sized;
            fn checked(&self) -> &Self::Checked;
        }

        #[diagnostic::do_not_recommend]
        impl<T: $bound + ?Sized> $name for T {
            type Checked = T;
            #[inline]
            fn checked(&self) -> &T {
                self
            }
        }
    };
}

role_bound!(
    DetailField: Serialize,
    "`{Self}` cannot be sent in `details`",
    "a `detail` or `details` field must implement `serde::Serialize`"
);
role_bound!(
    ProvidersField: AsRef<[ProviderError]>,
    "`{Self}` is not a list of `ProviderError`",
    "a `provider_errors` field must be a `Vec<ProviderError>`, or implement `AsRef<[ProviderError]>`"
);
role_bound!(
    TextField: AsRef<str>,
    "`{Self}` is not text",
    "a `code` or `type` field must implement `AsRef<str>`"
);
role_bound!(
    RateLimitField: Borrow<RateLimit>,
    "`{Self}` is not a rate limit",
    "a `rate_limit` field must be an `apifault::RateLimit`"
);

role_bound!(
    LocationField: Display,
    "`{Self}` cannot be logged as a location",
    "a `location` field must implement `Display`"
);

/// A place that is known already is an inner error's, and stays.
pub fn location<'e, T: LocationField<Checked: Sized>>(
    slot: &mut Slot<'e, '_, '_>,
    field: Option<&'e T>,
) {
    if let (Slot::Location(place @ None), Some(field)) = (slot, field) {
        **place = Some(field.checked());
    }
}

#[inline]
pub fn detail<T: DetailField + ?Sized>(slot: &mut Slot<'_, '_, '_>, key: &str, field: Option<&T>) {
    if let (Slot::Details(out), Some(field)) = (slot, field) {
        out.member_logged_as(format_args!("{key:?}"), key, field.checked());
    }
}

/// A detail beside a `transparent` field.
pub fn added_detail<T: DetailField + ?Sized>(
    slot: &mut Slot<'_, '_, '_>,
    key: &str,
    field: Option<&T>,
) {
    if let (Slot::Details(out), Some(field)) = (slot, field) {
        out.add_member(key, field.checked());
    }
}

#[inline]
pub fn details<T: DetailField + ?Sized>(slot: &mut Slot<'_, '_, '_>, field: Option<&T>) {
    if let (Slot::Details(out), Some(field)) = (slot, field) {
        out.whole(field.checked());
    }
}

pub fn provider_errors<'e, T: ProvidersField + ?Sized>(
    slot: &mut Slot<'e, '_, '_>,
    field: Option<&'e T>,
) {
    if let (Slot::ProviderErrors(errors), Some(field)) = (slot, field) {
        **errors = field.checked().as_ref();
    }
}

pub fn code<'e, T: TextField + ?Sized>(slot: &mut Slot<'e, '_, '_>, field: Option<&'e T>) {
    if let (Slot::Code(code), Some(field)) = (slot, field) {
        replace_unless_empty(code, field.checked().as_ref());
    }
}

pub fn error_type<'e, T: TextField + ?Sized>(slot: &mut Slot<'e, '_, '_>, field: Option<&'e T>) {
    if let (Slot::Type(error_type), Some(field)) = (slot, field) {
        replace_unless_empty(error_type, field.checked().as_ref());
    }
}

fn replace_unless_empty<'e>(declared: &mut &'e str, chosen: &'e str) {
    if !chosen.is_empty() {
        *declared = chosen;
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a status",
    label = "a `status` field, or what `status_with` returns, must be a `StatusCode` or a `u16`"
)]
pub trait StatusField {
    fn number(&self) -> u16;
}

/// A `u16`, or the `StatusCode` of any version of `http`: actix-web has an older one.
#[diagnostic::do_not_recommend]
impl<T: Copy + Into<u16> + PartialEq<u16>> StatusField for T {
    fn number(&self) -> u16 {
        (*self).into()
    }
}

pub fn status<T: StatusField + ?Sized>(slot: &mut Slot<'_, '_, '_>, field: Option<&T>) {
    if let (Slot::Status(status), Some(field)) = (slot, field)
        && let number @ 400..600 = field.number()
        && let Ok(chosen) = StatusCode::from_u16(number)
    {
        **status = chosen;
    }
}

/// `Kind` keeps the impls apart, and is inferred from the one that applies.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a wait",
    label = "a `retry_after` field must be a `std::time::Duration` or a `SystemTime`"
)]
pub trait WaitField<Kind = Duration> {
    fn wait(&self) -> Wait;
}

#[diagnostic::do_not_recommend]
impl<T: Borrow<Duration> + ?Sized> WaitField for T {
    fn wait(&self) -> Wait {
        Wait::For(*self.borrow())
    }
}

#[diagnostic::do_not_recommend]
impl WaitField<SystemTime> for SystemTime {
    fn wait(&self) -> Wait {
        Wait::Until(*self)
    }
}

pub fn wait<Kind, T: WaitField<Kind> + ?Sized>(slot: &mut Slot<'_, '_, '_>, field: Option<&T>) {
    if let (Slot::Wait(wait), Some(field)) = (slot, field) {
        **wait = Some(field.wait());
    }
}

pub fn rate_limit<T: RateLimitField + ?Sized>(slot: &mut Slot<'_, '_, '_>, field: Option<&T>) {
    if let (Slot::RateLimit(limit), Some(field)) = (slot, field) {
        **limit = Some(*field.checked().borrow());
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a pointer to a request field",
    label = "a `param` field must be a `Pointer`, `Violations`, or implement `AsRef<str>`"
)]
pub trait ParamField {
    fn pointer(&self) -> Option<&str>;
}

#[diagnostic::do_not_recommend]
impl<T: AsRef<str> + ?Sized> ParamField for T {
    fn pointer(&self) -> Option<&str> {
        Some(self.as_ref())
    }
}

pub fn param<'e, T: ParamField + ?Sized>(slot: &mut Slot<'e, '_, '_>, field: Option<&'e T>) {
    if let (Slot::Param(pointer), Some(field)) = (slot, field) {
        **pointer = field.pointer();
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` has no retry class",
    label = "a `retryable` field must be a `bool`, a `Retry` or an `ApiError`"
)]
pub trait RetryField {
    fn retry_class(&self) -> Retry;
}

#[diagnostic::do_not_recommend]
impl RetryField for bool {
    fn retry_class(&self) -> Retry {
        if *self { Retry::Backoff } else { Retry::Never }
    }
}

#[diagnostic::do_not_recommend]
impl RetryField for Retry {
    fn retry_class(&self) -> Retry {
        *self
    }
}

#[diagnostic::do_not_recommend]
impl<T: ApiError + ?Sized> RetryField for T {
    fn retry_class(&self) -> Retry {
        self.retry()
    }
}

pub fn retryable<T: RetryField + ?Sized>(slot: &mut Slot<'_, '_, '_>, field: Option<&T>) {
    if let (Slot::Condition(condition), Some(field)) = (slot, field) {
        **condition = Some(field.retry_class());
    }
}
