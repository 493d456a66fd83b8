//! Reads what a spec says of a route, and applies a contract with each library.

use apifault::Catalog;
use apifault::contract::Contract;
use apifault_tests::schemas::{fits, resolved};
use serde_json::{Value, json};

pub fn assert_references_resolve(part: &Value, spec: &Value) {
    if let Some(reference) = part["$ref"].as_str() {
        assert!(spec.pointer(&reference[1..]).is_some(), "{reference}");
    }
    let members = part.as_object().into_iter().flat_map(|members| members.values());
    members
        .chain(part.as_array().into_iter().flatten())
        .for_each(|inner| assert_references_resolve(inner, spec));
}

pub fn spec_of(paths: Value) -> Value {
    json!({ "openapi": "3.1.0", "info": { "title": "t", "version": "1" }, "paths": paths })
}

/// `route` is like `get /items`.
pub fn responses<'a>(spec: &'a Value, route: &str) -> &'a Value {
    let (method, path) = route.split_once(' ').unwrap();
    &spec["paths"][path][method]["responses"]
}

pub fn response<'a>(spec: &'a Value, route: &str, status: &str) -> &'a Value {
    resolved(&responses(spec, route)[status], spec)
}

/// Each status with the codes that have an example there, as in `200; 404 no_item no_order`.
pub fn listed(spec: &Value, route: &str) -> String {
    let mut all =
        Vec::from_iter(responses(spec, route).as_object().unwrap().iter().map(|(status, one)| {
            let content = resolved(one, spec)["content"].as_object().into_iter().flatten();
            let examples = content.filter_map(|(_, media)| media["examples"].as_object()).flatten();
            let mut codes = Vec::from_iter(examples.map(|(code, _)| format!(" {code}")));
            codes.sort();
            format!("{status}{}", codes.concat())
        }));
    all.sort();
    all.join("; ")
}

/// As plain JSON, with utoipa and with aide. Applying twice is the same as once.
///
/// Each library first adds the catalogs in `own` to the GET of their paths.
pub fn applied(spec: &Value, own: &[(&str, Catalog)], contract: &Contract) -> [Value; 3] {
    let (mut plain, text) = (spec.clone(), spec.to_string());
    let mut by_utoipa: utoipa::openapi::OpenApi = serde_json::from_str(&text).unwrap();
    let mut by_aide: aide::openapi::OpenApi = serde_json::from_str(&text).unwrap();
    for (path, catalog) in own {
        apifault::openapi::add_to_operation(&mut plain["paths"][path]["get"], catalog).unwrap();
        let item = by_utoipa.paths.paths.get_mut(*path).unwrap();
        apifault::utoipa::add_to_operation(item.get.as_mut().unwrap(), catalog);
        let item = by_aide.paths.as_mut().unwrap().paths[*path].as_item_mut().unwrap();
        apifault::aide::add_to_operation(item.get.as_mut().unwrap(), catalog);
    }
    let [once, twice] = [(); 2].map(|()| {
        apifault::openapi::apply(&mut plain, contract).unwrap();
        apifault::utoipa::apply(&mut by_utoipa, contract);
        apifault::aide::apply(&mut by_aide, contract);
        [plain.clone(), json!(by_utoipa), json!(by_aide)]
    });
    assert_eq!(once, twice);
    once.iter().for_each(|spec| assert_references_resolve(spec, spec));
    once
}

/// Whether the response's one schema admits `body`.
pub fn admits(spec: &Value, route: &str, status: &str, body: &Value) -> bool {
    let content = response(spec, route, status)["content"].as_object().unwrap();
    fits(body, &content.values().next().unwrap()["schema"], spec)
}
