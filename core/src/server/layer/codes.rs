//! The layer's own codes: one for each registered error status.

use apifault_macros::ApiError;
use http::StatusCode;

macro_rules! codes {
    ($($status:literal $name:ident $($retry:ident $(= $condition:path)?)?, $doc:literal;)*) => {
        #[derive(Debug, ApiError)]
        #[api(group = "HTTP")]
        pub(super) enum HttpError<'a> {
            $(
                #[doc = $doc]
                #[api(status = $status, message = "{0}" $(, $retry $(= $condition)?)?)]
                $name(&'a str, bool),
            )*
        }

        impl<'a> HttpError<'a> {
            /// A status that is not registered counts as 400 or 500, as RFC 9110 asks.
            pub(super) fn new(status: StatusCode, message: &'a str, may_be_repeated: bool) -> Self {
                let variant = match status.as_u16() {
                    $($status => Self::$name,)*
                    ..500 => Self::BadRequest,
                    _ => Self::InternalServerError,
                };
                variant(message, may_be_repeated)
            }

            fn may_be_repeated(&self) -> bool {
                match self {
                    $(Self::$name(.., may_be_repeated))|* => *may_be_repeated,
                }
            }
        }

        pub(super) fn description(status: StatusCode) -> &'static str {
            match status.as_u16() {
                $($status => $doc,)*
                ..500 => description(StatusCode::BAD_REQUEST),
                _ => description(StatusCode::INTERNAL_SERVER_ERROR),
            }
        }
    };
}

codes! {
    400 BadRequest, "The request is malformed.";
    401 Unauthorized, "The request has no valid credentials.";
    402 PaymentRequired, "The request needs a payment.";
    403 Forbidden, "The request is not allowed.";
    404 NotFound, "Nothing is at this path.";
    405 MethodNotAllowed, "This path does not take this method.";
    406 NotAcceptable, "No available format is acceptable to the caller.";
    407 ProxyAuthenticationRequired, "The request has no valid credentials for the proxy.";
    408 RequestTimeout retryable_if = Self::may_be_repeated, "The request took too long.";
    409 Conflict, "The request conflicts with the resource's state.";
    410 Gone, "The resource has been removed.";
    411 LengthRequired, "The request needs a content length.";
    412 PreconditionFailed, "A precondition of the request does not hold.";
    413 ContentTooLarge, "The request body is too large.";
    414 UriTooLong, "The request's URI is too long.";
    415 UnsupportedMediaType, "The request body has a content type that is not supported.";
    416 RangeNotSatisfiable, "The requested range is not available.";
    417 ExpectationFailed, "The request's expectation cannot be met.";
    421 MisdirectedRequest, "This server does not answer for the request's host.";
    422 UnprocessableContent, "The request body is well formed, but not valid.";
    423 Locked, "The resource is locked.";
    424 FailedDependency, "An action that the request depends on failed.";
    425 TooEarly retryable, "The request came before the handshake was complete.";
    426 UpgradeRequired, "The request needs another protocol.";
    428 PreconditionRequired, "The request must be conditional.";
    429 TooManyRequests retryable, "There have been too many requests.";
    431 RequestHeaderFieldsTooLarge, "The request's headers are too large.";
    451 UnavailableForLegalReasons, "The resource is withheld for legal reasons.";
    500 InternalServerError, "Something went wrong on the server.";
    501 NotImplemented, "The server does not implement this.";
    502 BadGateway retryable_if = Self::may_be_repeated, "A server behind this one gave a bad answer.";
    503 ServiceUnavailable retryable_if = Self::may_be_repeated, "The service is not available at the moment.";
    504 GatewayTimeout retryable_if = Self::may_be_repeated, "The server did not finish in time.";
    505 HttpVersionNotSupported, "The request's HTTP version is not supported.";
    506 VariantAlsoNegotiates, "The server's content negotiation is set up wrongly.";
    507 InsufficientStorage, "The server has no room to store the result.";
    508 LoopDetected, "The server ran into a loop.";
    511 NetworkAuthenticationRequired, "The network needs the caller to sign in.";
}
