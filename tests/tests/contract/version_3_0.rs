//! A spec that says OpenAPI 3.0 gets only what that version has.
//!
//! With `APIFAULT_SPECS_FOLDER` set, the specs are also written there, for `tests/interop` to validate.

#![expect(dead_code, reason = "only the catalog is used")]

use apifault::contract::Contract;
use apifault::envelope::OpenAi;
use apifault::layer::ErrorLayer;
use apifault::{ApiError, openapi};
use serde_json::{Value, json};

use crate::specs::spec_of;

type Finish<'a> = &'a dyn Fn(&mut Value) -> Result<(), openapi::SpecError>;

#[derive(Debug, ApiError)]
#[api(status = 422)]
enum Odd {
    Gaps(#[api(detail = "gaps")] Vec<Option<u32>>),
    Pair(#[api(detail = "pair")] (u8, String)),
    #[api(envelope = OpenAi)]
    Elsewhere,
}

fn assert_is_3_0(part: &Value) {
    let kind = &part["type"];
    assert!(!kind.is_array() && kind != "null", "{part}");
    assert!(["const", "prefixItems"].iter().all(|key| part.get(key).is_none()), "{part}");
    let members = part.as_object().into_iter().flat_map(|members| members.values());
    members.chain(part.as_array().into_iter().flatten()).for_each(assert_is_3_0);
}

#[test]
fn each_function_on_a_whole_spec_follows_its_version() {
    let builder = Contract::builder("Odd").errors::<Odd>().layer(&ErrorLayer::new());
    let [open, closed] =
        [false, true].map(|is_on| builder.clone().known_codes_only(is_on).build().unwrap());
    let finishes: [(&str, Finish<'_>); 4] = [
        ("added", &|spec| openapi::add_to_all(spec, &Odd::catalog())),
        ("shared", &|spec| openapi::share(spec, &Odd::catalog())),
        ("open", &|spec| openapi::apply(spec, &open)),
        ("closed", &|spec| openapi::apply(spec, &closed)),
    ];
    let specs = finishes.map(|(name, finish)| {
        let mut spec = spec_of(json!({ "/": { "get": {} } }));
        spec["openapi"] = "3.0.3".into();
        openapi::add_to_operation(&mut spec["paths"]["/"]["get"], &Odd::catalog()).unwrap();
        finish(&mut spec).unwrap();
        assert_is_3_0(&spec);
        if let Some(folder) = std::env::var_os("APIFAULT_SPECS_FOLDER") {
            std::fs::write(std::path::Path::new(&folder).join(name), spec.to_string()).unwrap();
        }
        spec
    });
    for spec in &specs[1..] {
        let gaps = &spec["components"]["schemas"]["GapsError"]["properties"]["details"]["properties"]
            ["gaps"];
        assert_eq!(
            gaps["items"],
            json!({ "type": "integer", "format": "int64", "nullable": true })
        );
    }
}
