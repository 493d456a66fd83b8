use std::borrow::Cow;
use std::convert::Infallible;
use std::error::Error;
use std::fmt::Debug;
use std::rc::Rc;
use std::sync::Arc;

use bytes::Bytes;
use http::{Response, StatusCode};

use crate::model::declared::tree::{Depth, Leaf, Tree};
use crate::model::declared::{Collector, Declared, Slot};
use crate::model::envelope::Layout;
use crate::model::sources::{Finders, Holder};
use crate::model::text::reason_phrase;
use crate::model::{Catalog, Details, Headers, ProviderError, RateLimit, Retry};
use crate::report::respond::respond;

/// An error that knows what to tell an API's caller.
///
/// It is usually [derived](derive@crate::ApiError). By hand it needs only a code and a status.
/// Everything but [`as_error`](Self::as_error) and [`internal_code`](Self::internal_code) is sent
/// to the caller.
///
/// ```
/// use apifault::{ApiError, Retry, http::StatusCode};
///
/// #[derive(Debug)]
/// struct Busy;
///
/// impl ApiError for Busy {
///     fn code(&self) -> &str {
///         "busy"
///     }
///     fn status(&self) -> StatusCode {
///         StatusCode::SERVICE_UNAVAILABLE
///     }
///     fn retry(&self) -> Retry {
///         Retry::Backoff
///     }
/// }
///
/// assert_eq!(Busy.to_response().headers()["x-should-retry"], "true");
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an `ApiError`",
    label = "needs `#[derive(ApiError)]` or a hand-written impl",
    note = "a variant that holds another kind of error takes `status` or `public_as`, not `transparent`"
)]
pub trait ApiError: Debug {
    // A provided method is compiled again for each type, so the logic of each is in `Declared`.

    /// The stable identifier that callers match on.
    fn code(&self) -> &str;

    /// The response's status.
    fn status(&self) -> StatusCode;

    /// The envelope's `type`: a readable name beside the code. By hand, it defaults to the code.
    fn error_type(&self) -> &str {
        let mut error_type = match self.__declared() {
            Declared::ByHand => self.code(),
            declared => declared.error_type(),
        };
        self.__fill(&mut Slot::Type(&mut error_type));
        error_type
    }

    /// The public text. By hand, it defaults to the status's reason phrase.
    fn message(&self) -> Cow<'_, str> {
        match self.__declared() {
            Declared::ByHand => reason_phrase(self.status()).into(),
            declared => declared.message(&|out| self.__fill(&mut Slot::Message(out))),
        }
    }

    /// Whether and when the caller should try again. By hand, it defaults to never.
    fn retry(&self) -> Retry {
        let (mut condition, mut wait) = (None, None);
        self.__fill(&mut Slot::Condition(&mut condition));
        self.__fill(&mut Slot::Wait(&mut wait));
        self.__declared().retry(condition, wait)
    }

    /// Whether trying again can help. It follows from [`retry`](Self::retry): override that one.
    fn is_retryable(&self) -> bool {
        self.retry().is_retryable()
    }

    /// An RFC 6901 pointer to the request field at fault.
    fn param(&self) -> Option<&str> {
        let mut param = self.__declared().param();
        self.__fill(&mut Slot::Param(&mut param));
        param
    }

    /// The failure of each upstream that was tried.
    fn provider_errors(&self) -> &[ProviderError] {
        let mut errors = self.__declared().provider_errors();
        self.__fill(&mut Slot::ProviderErrors(&mut errors));
        errors
    }

    /// The values of the `x-ratelimit-*` headers.
    fn rate_limit(&self) -> Option<RateLimit> {
        let mut limit = self.__declared().rate_limit();
        self.__fill(&mut Slot::RateLimit(&mut limit));
        limit
    }

    /// Writes the envelope's `details`.
    fn write_details(&self, details: &mut Details<'_>) {
        self.__declared().write_details(details);
        self.__fill(&mut Slot::Details(details));
    }

    /// Adds response headers.
    fn write_headers(&self, headers: &mut Headers<'_>) {
        self.__declared().write_headers(headers);
        self.__fill(&mut Slot::Headers(headers));
    }

    /// The wire shape. By hand, it defaults to [`Standard`](crate::envelope::Standard).
    fn layout(&self) -> &'static Layout {
        self.__declared().layout()
    }

    /// For logs only: the code of a `public_as` variant.
    fn internal_code(&self) -> Option<&str> {
        self.__declared().internal_code()
    }

    /// For logs only: the start of the source chain. Without one, logs use `Debug`.
    fn as_error(&self) -> Option<&(dyn Error + '_)> {
        self.__declared().as_error()
    }

    /// Builds the response, and logs the error if the `tracing` feature is on.
    ///
    /// This cannot fail. `Reply` gives control over the envelope and the request id. Wrappers and
    /// frameworks build the response from the other methods, so overriding this one has no effect
    /// on them.
    fn to_response(&self) -> Response<Bytes> {
        respond(&self)
    }

    /// Every public code that the type can produce, nested types included.
    ///
    /// Ask the error type itself: for `Box<E>` and other pointers it is empty. A hand-written impl
    /// can return the catalogs of the derived types that it stands for.
    fn catalog() -> Catalog
    where
        Self: Sized,
    {
        Collector::derived::<Self>()
    }

    #[doc(hidden)]
    fn __declared(&self) -> Declared<'_> {
        Declared::ByHand
    }

    /// What the fields of a derived type add to its row, or to its nested error.
    #[doc(hidden)]
    fn __fill<'e>(&'e self, _slot: &mut Slot<'e, '_, '_>) {}

    /// Whether this is a pointer such as `Box<E>`, where `E` is not `dyn`.
    #[doc(hidden)]
    fn __points_to_one_type() -> bool
    where
        Self: Sized,
    {
        false
    }

    /// One for each of this enum's sets, so that `downcast` finds those too.
    #[doc(hidden)]
    fn __sets<H: Holder>() -> &'static [Finders<H>]
    where
        Self: Sized,
    {
        &[]
    }

    // An associated const would make the trait unusable as `dyn`; a returned type can carry one.
    #[doc(hidden)]
    fn __tree<D: Depth>() -> impl Tree
    where
        Self: Sized,
    {
        Leaf
    }
}

/// For a generic wrapper around code that cannot fail.
#[diagnostic::do_not_recommend]
impl ApiError for Infallible {
    fn code(&self) -> &str {
        match *self {}
    }

    fn status(&self) -> StatusCode {
        match *self {}
    }
}

/// Writes the methods that say what is sent, for a type that dereferences to an `ApiError`.
#[doc(hidden)]
#[macro_export]
macro_rules! __forward_what_is_sent {
    () => {
        $crate::__forward_what_is_sent! {
            fn code() -> &str;
            fn status() -> $crate::http::StatusCode;
            fn error_type() -> &str;
            fn message() -> ::std::borrow::Cow<'_, str>;
            fn retry() -> $crate::Retry;
            fn is_retryable() -> bool;
            fn param() -> Option<&str>;
            fn provider_errors() -> &[$crate::ProviderError];
            fn rate_limit() -> Option<$crate::RateLimit>;
            fn write_details(details: &mut $crate::Details<'_>) -> ();
            fn write_headers(headers: &mut $crate::Headers<'_>) -> ();
            fn layout() -> &'static $crate::envelope::Layout;
            fn internal_code() -> Option<&str>;
            fn as_error() -> Option<&(dyn ::std::error::Error + '_)>;
            fn __declared() -> $crate::__private::Declared<'_>;
        }
    };
    ($(fn $name:ident($($arg:ident: $type:ty)?) -> $output:ty;)*) => {$(
        #[inline]
        fn $name(&self $(, $arg: $type)?) -> $output {
            (**self).$name($($arg)?)
        }
    )*};
}

macro_rules! forward_through {
    ($($pointer:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: ApiError + ?Sized> ApiError for $pointer {
            __forward_what_is_sent!();

            __forward_what_is_sent! {
                fn to_response() -> Response<Bytes>;
            }

            #[inline]
            fn __fill<'e>(&'e self, slot: &mut Slot<'e, '_, '_>) {
                (**self).__fill(slot);
            }

            fn __points_to_one_type() -> bool {
                size_of::<&T>() == size_of::<&()>()
            }
        }
    )*};
}

forward_through!(&T, Box<T>, Arc<T>, Rc<T>);
