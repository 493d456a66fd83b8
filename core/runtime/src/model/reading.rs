//! `Deserialize` for the types that a detail can have, so that a client can read them back.

use serde::de::{Deserialize, Deserializer, Error};
use serde_json::Value;

use super::{Pointer, ProviderError};

impl<'de> Deserialize<'de> for Pointer {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let text = String::deserialize(from)?;
        let segments = text.split('/').skip(1).map(|raw| raw.replace("~1", "/").replace("~0", "~"));
        Some(Self::from_iter(segments))
            .filter(|pointer| pointer.as_str() == text)
            .ok_or_else(|| Error::custom("not an RFC 6901 pointer"))
    }
}

impl<'de> Deserialize<'de> for ProviderError {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let object = Value::deserialize(from)?;
        let text = |key| text(&object, key);
        let retryable =
            object["retryable"].as_bool().ok_or_else(|| Error::missing_field("retryable"))?;
        Ok(Self::new(text("provider")?, text("code")?, text("message")?)
            .with_error_type(text("type")?)
            .with_retryable(retryable))
    }
}

fn text<'a, E: Error>(object: &'a Value, key: &'static str) -> Result<&'a str, E> {
    object[key].as_str().ok_or_else(|| E::missing_field(key))
}
