//! The keys that ask for an impl of another crate's trait.

use syn::Path;

use super::Host;
use crate::attr::{ActixImpl, Key, Keys};
use crate::errors::Errors;

/// The text in a variant is the key of one version, such as `axum07`. A module has the same name.
#[derive(Clone, Copy, PartialEq)]
pub enum Framework {
    Axum(&'static str),
    Actix(ActixImpl),
    Utoipa(&'static str),
    Aide,
    Tonic,
}

struct Integration<'a> {
    framework: Framework,
    name: &'static str,
    /// The crate and the version that the key is for.
    library: (&'static str, &'static str),
    is_enabled: bool,
    key: Option<&'a Path>,
}

#[rustfmt::skip]
fn integrations(keys: &Keys) -> [Integration<'_>; 7] {
    use Framework::{Actix, Aide, Axum, Tonic, Utoipa};
    fn key<T>(key: &Option<Key<T>>) -> Option<&Path> {
        key.as_ref().map(|key| &key.key)
    }
    let actix = keys.actix.as_deref().copied().unwrap_or(ActixImpl::From);
    [
        (Axum("axum"), "axum", ("axum", "0.8"), cfg!(feature = "axum"), key(&keys.axum)),
        (Axum("axum07"), "axum07", ("axum", "0.7"), cfg!(feature = "axum07"), key(&keys.axum07)),
        (Actix(actix), "actix", ("actix-web", "4"), cfg!(feature = "actix"), key(&keys.actix)),
        (Utoipa("utoipa"), "utoipa", ("utoipa", "6"), cfg!(feature = "utoipa"), key(&keys.utoipa)),
        (Utoipa("utoipa5"), "utoipa5", ("utoipa", "5"), cfg!(feature = "utoipa5"), key(&keys.utoipa5)),
        (Aide, "aide", ("aide", "0.15"), cfg!(feature = "aide"), key(&keys.aide)),
        (Tonic, "tonic", ("tonic", "0.14"), cfg!(feature = "tonic"), key(&keys.tonic)),
    ]
    .map(|(framework, name, library, is_enabled, key)| Integration { framework, name, library, is_enabled, key })
}

pub fn asked_for(keys: &Keys, host: Host, errors: &mut Errors) -> Vec<Framework> {
    let all = integrations(keys);
    let mut wanted = Vec::new();
    for integration in &all {
        let Integration { framework, name, is_enabled, .. } = *integration;
        match integration.key {
            Some(key) if host == Host::Runtime => errors.at(
                key,
                format!(
                    "`{name}` needs the crate `apifault`, and this derive is from `apifault-runtime`; put the \
                     key on the service's error type, and nest this type there as `transparent`"
                ),
            ),
            Some(_) if is_enabled => wanted.push(framework),
            Some(key) => {
                let meant = all.iter().find(|other| {
                    other.library.0 == integration.library.0 && other.is_enabled && other.key.is_none()
                });
                errors.at(key, feature_is_off(integration, meant));
                // Without the impl, each handler would repeat the mistake.
                wanted.extend(meant.map(|meant| meant.framework));
            }
            None if is_enabled && host == Host::Full && keys.names_broken(name) => {
                wanted.push(framework);
            }
            None => {}
        }
    }
    // Two mistakes can ask for the same impl, which must be written once.
    all.iter().map(|integration| integration.framework).filter(|one| wanted.contains(one)).collect()
}

/// `meant` is another version of the same crate, whose feature is on.
fn feature_is_off(given: &Integration<'_>, meant: Option<&Integration<'_>>) -> String {
    // The server half is all that the impl needs.
    let feature = if given.name == "tonic" { "tonic-server" } else { given.name };
    let fix = format!("add `features = [\"{feature}\"]` to the dependency in Cargo.toml");
    let Some(Integration { name, library: (_, other), .. }) = meant else {
        return format!("the `{feature}` feature of apifault is off; {fix}");
    };
    let (library, version) = given.library;
    format!(
        "the `{feature}` feature of apifault is off; for {library} {other} write `{name}` here, or for \
         {library} {version} {fix}"
    )
}
