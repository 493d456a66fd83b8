//! The base paths that a spec's `servers` put before its own.

use std::collections::BTreeSet;

use serde_json::Value;

use super::SpecError;

/// The most URLs that one list of servers may stand for, with each value of each variable.
const MAX_URLS: usize = 256;
const MAX_URL_BYTES: usize = 2048;

/// Each is empty, or starts with a slash. There are none if the list is missing or empty.
pub(super) fn base_paths(servers: &Value, place: &str) -> Result<BTreeSet<String>, SpecError> {
    let fault = |what: &str| SpecError(format!("`servers`{place} {what}"));
    if !servers.is_array() && !servers.is_null() {
        return Err(fault("is not a JSON array"));
    }
    let too_large =
        || fault(&format!("has over {MAX_URLS} URLs, or one of over {MAX_URL_BYTES} bytes"));
    let mut all = BTreeSet::new();
    for server in servers.as_array().into_iter().flatten() {
        let url = server["url"].as_str().ok_or_else(|| fault("has a server without a `url`"))?;
        let urls = with_each_value(url, &server["variables"]).ok_or_else(too_large)?;
        all.extend(urls.iter().map(|url| path_of(url)));
        if all.len() > MAX_URLS {
            return Err(too_large());
        }
    }
    Ok(all)
}

/// `None` if a limit is passed.
fn with_each_value(url: &str, variables: &Value) -> Option<BTreeSet<String>> {
    let within_limits = |text: &str| (text.len() <= MAX_URL_BYTES).then(|| text.to_owned());
    let mut urls = BTreeSet::from([within_limits(url)?]);
    for (name, variable) in variables.as_object().into_iter().flatten() {
        let placeholder = format!("{{{name}}}");
        let values =
            variable["enum"].as_array().into_iter().flatten().chain([&variable["default"]]);
        let values = Vec::from_iter(values.filter_map(Value::as_str));
        if values.is_empty() || !url.contains(&placeholder) {
            continue;
        }
        for url in std::mem::take(&mut urls) {
            for value in &values {
                urls.insert(within_limits(&url.replace(&placeholder, &within_limits(value)?))?);
                if urls.len() > MAX_URLS {
                    return None;
                }
            }
        }
    }
    Some(urls)
}

/// A relative URL counts from the root, since the spec's own URL is not known.
fn path_of(url: &str) -> String {
    let after_the_scheme = url.split_once("://").map(|(_, rest)| rest).or(url.strip_prefix("//"));
    let path =
        after_the_scheme.map_or(url, |rest| rest.split_once('/').map_or("", |(_, path)| path));
    let segments = path.split('/').filter(|segment| !["", "."].contains(segment));
    segments.map(|segment| format!("/{segment}")).collect()
}
