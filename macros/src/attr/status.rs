//! A status, by number or by name.

use darling::{Error, FromMeta, Result};
use syn::{Expr, ExprLit, Lit, LitInt, Meta, Path};

use super::grammar::wrong_type;
use crate::errors::hint;

/// 400 to 599, or 202.
#[derive(Clone, Copy)]
pub struct Status(pub u16);

impl Status {
    pub const PENDING: u16 = 202;

    fn from_number(number: &LitInt) -> Result<Self> {
        match number.base10_parse() {
            Ok(status @ (Self::PENDING | 400..=599)) => Ok(Self(status)),
            _ => Err(Error::custom(format!(
                "{number} is not an error status; use one from 400 to 599"
            ))),
        }
    }

    fn from_name(name: &str) -> Result<Self> {
        if let Some((_, status)) = NAMES.iter().find(|known| known.0 == name) {
            return Ok(Self(*status));
        }
        let otherwise = "use a number from 400 to 599, or a name such as `NOT_FOUND`";
        let hint = hint(&name.to_uppercase(), NAMES.iter().map(|known| known.0), otherwise);
        Err(Error::custom(format!("`{name}` is not the name of an error status; {hint}")))
    }
}

impl FromMeta for Status {
    fn from_meta(meta: &Meta) -> Result<Self> {
        match &meta.require_name_value()?.value {
            Expr::Lit(ExprLit { lit: Lit::Int(number), .. }) => Self::from_number(number),
            Expr::Path(value) => {
                Self::from_name(&name_in(&value.path).ok_or_else(|| wrong_type(meta))?)
            }
            _ => Err(wrong_type(meta)),
        }
    }
}

/// The name in `NOT_FOUND` or `StatusCode::NOT_FOUND`. Any other path could have any value.
fn name_in(path: &Path) -> Option<String> {
    let mut segments = path.segments.iter().rev().map(|segment| &segment.ident);
    let name = segments.next()?;
    segments.next().is_none_or(|owner| owner == "StatusCode").then(|| name.to_string())
}

/// The names of `http::StatusCode`, and the two that RFC 9110 changed.
const NAMES: &[(&str, u16)] = &[
    ("ACCEPTED", 202),
    ("BAD_REQUEST", 400),
    ("UNAUTHORIZED", 401),
    ("PAYMENT_REQUIRED", 402),
    ("FORBIDDEN", 403),
    ("NOT_FOUND", 404),
    ("METHOD_NOT_ALLOWED", 405),
    ("NOT_ACCEPTABLE", 406),
    ("PROXY_AUTHENTICATION_REQUIRED", 407),
    ("REQUEST_TIMEOUT", 408),
    ("CONFLICT", 409),
    ("GONE", 410),
    ("LENGTH_REQUIRED", 411),
    ("PRECONDITION_FAILED", 412),
    ("CONTENT_TOO_LARGE", 413),
    ("PAYLOAD_TOO_LARGE", 413),
    ("URI_TOO_LONG", 414),
    ("UNSUPPORTED_MEDIA_TYPE", 415),
    ("RANGE_NOT_SATISFIABLE", 416),
    ("EXPECTATION_FAILED", 417),
    ("IM_A_TEAPOT", 418),
    ("MISDIRECTED_REQUEST", 421),
    ("UNPROCESSABLE_CONTENT", 422),
    ("UNPROCESSABLE_ENTITY", 422),
    ("LOCKED", 423),
    ("FAILED_DEPENDENCY", 424),
    ("TOO_EARLY", 425),
    ("UPGRADE_REQUIRED", 426),
    ("PRECONDITION_REQUIRED", 428),
    ("TOO_MANY_REQUESTS", 429),
    ("REQUEST_HEADER_FIELDS_TOO_LARGE", 431),
    ("UNAVAILABLE_FOR_LEGAL_REASONS", 451),
    ("INTERNAL_SERVER_ERROR", 500),
    ("NOT_IMPLEMENTED", 501),
    ("BAD_GATEWAY", 502),
    ("SERVICE_UNAVAILABLE", 503),
    ("GATEWAY_TIMEOUT", 504),
    ("HTTP_VERSION_NOT_SUPPORTED", 505),
    ("VARIANT_ALSO_NEGOTIATES", 506),
    ("INSUFFICIENT_STORAGE", 507),
    ("LOOP_DETECTED", 508),
    ("NOT_EXTENDED", 510),
    ("NETWORK_AUTHENTICATION_REQUIRED", 511),
];
