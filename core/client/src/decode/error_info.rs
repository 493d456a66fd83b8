//! Gets back the error that this library has put in an `ErrorInfo`.

use apifault_runtime::interop::grpc::{HTTP_STATUS, METADATA, TYPE_PREFIX};
use serde_json::{Value, json};

/// A body in the `Google` envelope as one in `Standard`. `None` if another library wrote it.
pub(super) fn to_standard(body: &str) -> Option<String> {
    let body: Value = serde_json::from_str(body).ok()?;
    let details = body["error"]["details"].as_array()?;
    let detail = |name| {
        details.iter().find(|one| {
            one["@type"].as_str().and_then(|url| url.strip_prefix(TYPE_PREFIX)) == Some(name)
        })
    };
    let info = detail("ErrorInfo").filter(|info| info["metadata"][HTTP_STATUS].is_string())?;

    let facts = METADATA.iter().filter_map(|(key, name)| {
        let text = info["metadata"][key].as_str();
        Some((
            *name,
            match *name {
                // Kept as text, since a `Value` would round a long number.
                "retryable" | "details" | "provider_errors" => {
                    serde_json::from_str::<&serde_json::value::RawValue>(text?)
                        .ok()?
                        .get()
                        .to_owned()
                }
                "code" => json!(text.or(info["reason"].as_str())).to_string(),
                _ => json!(text?).to_string(),
            },
        ))
    });
    let delay =
        detail("RetryInfo").and_then(|retry| retry["retryDelay"].as_str()?.strip_suffix('s'));
    let id = detail("RequestInfo").map(|request| &request["requestId"]);
    let others = [
        ("message", json!(body["error"]["message"])),
        ("retry_after", json!(delay)),
        ("request_id", json!(id)),
    ];
    let members = facts.chain(others.map(|(name, value)| (name, value.to_string())));
    let members: Vec<_> = members.map(|(name, json)| format!("\"{name}\":{json}")).collect();
    Some(format!("{{\"error\":{{{}}}}}", members.join(",")))
}
