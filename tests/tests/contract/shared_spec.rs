//! The shared form of a spec, and what each library needs besides.

#![expect(dead_code, reason = "only the catalogs are used")]

use aide::axum::ApiRouter;
use aide::axum::routing::get_with;
use apifault::envelope::{Envelope, JsonApi, Member, Members, Problem};
use apifault::{ApiError, Catalog, openapi};
use apifault_examples::Service;
use apifault_tests::keys;
use apifault_tests::schemas::resolved;
use apifault_tests::versions::IS_OLDER;
use serde_json::{Value, json};

use crate::specs::assert_references_resolve;

#[derive(Debug, ApiError)]
#[api(utoipa, aide)]
enum Shop {
    /// Send `<a>` or ``b`c``, not ` <d>.
    #[api(status = 402)]
    NoCredit {
        #[api(detail)]
        needed: u32,
        #[api(detail)]
        extra: Value,
    },
    #[api(status = 404)]
    NoItem,
    #[api(pending)]
    Packing,
}

fn routes(count: usize) -> Value {
    let item = json!({ "get": { "responses": { "200": { "description": "OK" } } } });
    let paths: Value = (0..count).map(|at| (format!("/r{at}"), item.clone())).collect();
    json!({ "openapi": "3.1.0", "info": { "title": "t", "version": "1" }, "paths": paths })
}

/// From plain JSON, utoipa and aide. Sharing twice is the same as once.
fn shared(spec: &Value, catalog: &Catalog) -> [Value; 3] {
    let (mut plain, text) = (spec.clone(), spec.to_string());
    let (mut by_utoipa, mut by_aide) =
        (serde_json::from_str(&text).unwrap(), serde_json::from_str(&text).unwrap());
    openapi::add_to_all(&mut plain, catalog).unwrap();
    apifault::utoipa::add_to_all(&mut by_utoipa, catalog);
    apifault::aide::add_to_all(&mut by_aide, catalog);
    let [once, twice] = [(); 2].map(|()| {
        openapi::share(&mut plain, catalog).unwrap();
        apifault::utoipa::share(&mut by_utoipa, catalog);
        apifault::aide::share(&mut by_aide, catalog);
        [plain.clone(), json!(by_utoipa), json!(by_aide)]
    });
    assert_eq!(once, twice);
    once.iter().for_each(|spec| assert_references_resolve(spec, spec));
    once
}

/// Whether each spec from `shared` has components for examples and headers. utoipa 5 has none.
const HAS_ALL_SECTIONS: [bool; 3] = [true, !IS_OLDER, true];

#[test]
fn thirty_routes_with_every_code_stay_small() {
    let specs = shared(&routes(30), &Service::BabySea.catalog());
    for (spec, has_all_sections) in specs.into_iter().zip(HAS_ALL_SECTIONS) {
        let size = spec.to_string().len();
        assert!(size < 80_000, "{size}");
        let responses = spec["components"]["responses"].as_object().unwrap().values();
        let examples = responses.map(|one| &one["content"]["application/json"]["examples"]);
        assert_eq!(examples.flat_map(keys).count(), 36);
        let in_components = spec["components"]["examples"].as_object().map(|all| all.len());
        assert_eq!(in_components, has_all_sections.then_some(36));
        assert_eq!(
            spec["paths"]["/r7"]["get"]["responses"]["429"],
            json!({ "$ref": "#/components/responses/Error429" })
        );
    }
}

#[test]
fn each_code_with_details_has_a_schema_and_the_rest_share_an_open_one() {
    let specs = shared(&routes(2), &Shop::catalog());
    for (spec, has_all_sections) in specs.into_iter().zip(HAS_ALL_SECTIONS) {
        let schemas = &spec["components"]["schemas"];
        assert_eq!(keys(schemas), ["ApiError", "ErrorBody", "NoCreditError", "OtherApiError"]);
        let details = &schemas["NoCreditError"]["properties"]["details"];
        assert_eq!(
            details["properties"],
            json!({ "needed": { "type": "integer", "format": "int64" }, "extra": {} })
        );
        assert_eq!(schemas["OtherApiError"]["properties"]["code"]["type"], "string");
        assert_eq!(
            schemas["ApiError"]["discriminator"]["mapping"]["no_item"],
            "#/components/schemas/OtherApiError"
        );
        let response = &spec["components"]["responses"]["Error402"];
        assert_eq!(
            response["description"],
            r"- `no_credit`: Send `<a>` or ``b`c``, not \` &lt;d&gt;."
        );
        let header = &response["headers"]["x-request-id"];
        let reference = has_all_sections.then_some("#/components/headers/x-request-id");
        assert_eq!(header["$ref"].as_str(), reference);
        assert_eq!(resolved(header, &spec)["schema"]["type"], "string");
    }
}

#[test]
fn any_envelope_is_shared() {
    struct Flat;

    impl Envelope for Flat {
        const BODY: Members = &[
            ("error", Member::Code),
            ("", Member::FlatDetails),
            ("more", Member::OptionalObject(&[("id", Member::RequestId)])),
        ];
    }

    for (catalog, place) in [
        (Shop::catalog().in_envelope::<Flat>(), "/properties/needed/type"),
        (Shop::catalog().in_envelope::<JsonApi>(), "/properties/meta/properties/needed/type"),
        (Shop::catalog().in_envelope::<Problem>(), "/properties/details/properties/needed/type"),
    ] {
        for spec in shared(&routes(2), &catalog) {
            assert_eq!(
                spec["components"]["schemas"]["NoCreditError"].pointer(place),
                Some(&json!("integer")),
                "{spec}"
            );
        }
    }
}

#[test]
fn what_the_spec_had_is_kept() {
    let mut spec = routes(1);
    let own = json!({ "type": "string" });
    spec["components"] = json!({ "schemas": { "ErrorBody": own } });
    spec["paths"]["/r0"]["get"]["responses"]["404"] =
        json!({ "description": "Mine.", "content": { "application/json": { "schema": own } } });
    for spec in shared(&spec, &Shop::catalog()) {
        assert_eq!(spec["components"]["schemas"]["ErrorBody"], own);
        let content = &spec["paths"]["/r0"]["get"]["responses"]["404"]["content"];
        assert_eq!(
            content["application/json"]["schema"]["anyOf"],
            json!([own, { "$ref": "#/components/schemas/ErrorBody_2" }])
        );
    }
}

#[test]
fn json_that_is_no_spec_is_refused_with_the_place() {
    let mut spec = json!({ "paths": { "/a": { "get": { "responses": [] } } } });
    let error = openapi::add_to_all(&mut spec, &Shop::catalog()).unwrap_err();
    assert_eq!(error.to_string(), r#"`responses` at get "/a" is not a JSON object"#);
    assert!(openapi::add_to_operation(&mut spec["paths"]["/b"]["get"], &Shop::catalog()).is_err());
    assert!(openapi::share(&mut json!({ "components": 1 }), &Shop::catalog()).is_err());
    assert!(openapi::add_code_schema(&mut json!([]), "Code", &Shop::catalog()).is_err());
}

#[test]
fn aide_takes_an_error_type_as_a_named_response() {
    #[derive(Debug, ApiError)]
    #[api(aide, status = 401)]
    struct SignedOut;

    let route = get_with(
        async || (),
        |op| {
            op.response::<401, SignedOut>()
                .response_with::<403, SignedOut, _>(|response| response.description("Mine."))
                .default_response::<Shop>()
        },
    );
    let mut spec = aide::openapi::OpenApi::default();
    let _ = ApiRouter::<()>::new().api_route("/", route).finish_api(&mut spec);
    let responses = &json!(spec)["paths"]["/"]["get"]["responses"];
    let examples = |status| keys(&responses[status]["content"]["application/json"]["examples"]);
    assert_eq!(examples("401"), ["signed_out"]);
    assert_eq!(responses["403"]["description"], "Mine.");
    assert_eq!(examples("default"), ["no_credit", "no_item", "packing"]);
}

#[test]
fn in_utoipa_a_pending_code_joins_the_routes_own_202() {
    #[utoipa::path(post, path = "/", responses((status = 202, description = "Accepted."), Shop))]
    fn submit() {}

    #[derive(utoipa::OpenApi)]
    #[openapi(paths(submit))]
    struct Api;

    let mut spec = <Api as utoipa::OpenApi>::openapi();
    let responses = json!(spec)["paths"]["/"]["post"]["responses"].take();
    assert_eq!(responses["202"]["description"], "Accepted.");
    assert_eq!(responses["2XX"]["description"], "- `packing` (poll again): Packing");

    apifault::utoipa::share(&mut spec, &Shop::catalog());
    let responses = &json!(spec)["paths"]["/"]["post"]["responses"];
    assert_eq!(keys(responses), ["202", "402", "404"]);
    assert_eq!(responses["202"]["description"], "Accepted.\n- `packing` (poll again): Packing");
}

#[test]
fn envelopes_that_differ_in_a_constant_and_schemas_from_another_library_stay_exact() {
    struct Kind<const IS_OURS: bool>;

    impl<const IS_OURS: bool> Envelope for Kind<IS_OURS> {
        const BODY: Members =
            &[("ours", Member::Bool(IS_OURS)), ("code", Member::Code), ("why", Member::Details)];
    }

    #[derive(Debug, serde::Serialize, schemars::JsonSchema)]
    #[serde(tag = "kind")]
    enum Tagged {
        Seats { left: u8 },
    }

    #[derive(Debug, ApiError)]
    enum Blame {
        #[api(status = 400, envelope = Kind<false>)]
        Yours(#[api(details)] Tagged),
        #[api(status = 503, envelope = Kind<true>)]
        Ours,
    }

    for spec in shared(&routes(1), &Blame::catalog()) {
        let schemas = &spec["components"]["schemas"];
        assert_eq!(schemas["OtherApiError"]["properties"]["ours"]["enum"], json!([false]));
        assert_eq!(schemas["OtherApiError_2"]["properties"]["ours"]["enum"], json!([true]));
        assert_eq!(
            schemas["YoursError"]["properties"]["why"]["oneOf"][0]["properties"]["kind"]["const"],
            "Seats"
        );
        let content = &spec["paths"]["/r0"]["get"]["responses"]["400"]["content"];
        assert_eq!(
            resolved(&content["application/json"]["examples"]["yours"], &spec)["value"]["why"],
            json!({ "kind": "Seats", "left": 1 })
        );
    }
}
