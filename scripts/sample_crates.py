"""The source of the crates that build_times.py measures."""


def variant(number: int, thiserror: bool, apifault: bool) -> str:
    """A third each: no fields, a message with a detail, and a hidden source."""
    fields, display, api = (
        ("", "failed", "status = 409"),
        ("{{ {detail} id: u64 }}", "no item {id}", 'status = 404, message = "No item {id}."'),
        ("({source} std::io::Error)", "storage failed", "status = 503, retryable"),
    )[number % 3]
    detail, source = "#[api(detail)]" * apifault, "#[source]" * thiserror
    return (
        f"/// The description of error {number}.\n"
        + f'#[error("{display}")]\n' * thiserror
        + f'#[api(code = "E{number:04}", {api})]\n' * apifault
        + f"Variant{number} {fields.format(detail=detail, source=source)},\n"
    )


def enum(name: str, numbers: range, thiserror: bool, apifault: bool, nested: str = "") -> str:
    derives = "Debug" + ", thiserror::Error" * thiserror + ", apifault::ApiError" * apifault
    variants = "".join(variant(number, thiserror, apifault) for number in numbers)
    if nested:
        variants += "#[error(transparent)]" * thiserror + "#[api(transparent)]" * apifault
        variants += f"{nested}({'#[from]' * thiserror} {nested}),\n"
    keys = "#[api(axum)]" * (apifault and bool(nested))
    return f"#[derive({derives})]\n{keys}\npub enum {name} {{\n{variants}}}\n"


def many_enums(thiserror: bool, apifault: bool, count: int = 200, shared_codes: int = 9) -> str:
    """Each has three variants of its own, and a fourth around one shared enum."""
    own = (
        enum(f"Route{at}", range(at * 3, at * 3 + 3), thiserror, apifault, nested="Shared")
        for at in range(count)
    )
    return enum("Shared", range(9000, 9000 + shared_codes), thiserror, apifault) + "".join(own)


def enums_with_a_wait(thiserror: bool, apifault: bool) -> str:
    """Each of the small enums has one more variant, whose fields have other roles than a detail."""
    wait, param = "#[api(retry_after)]" * apifault, "#[api(param)]" * apifault
    keys = '#[error("busy")]' * thiserror + "#[api(status = 429)]" * apifault
    busy = f"{keys} Busy {{ {wait} wait: std::time::Duration, {param} field: String }},"
    return many_enums(thiserror, apifault).replace(" Shared),", f" Shared), {busy}")


def sets_of_one_enum() -> str:
    """100 sets of 5, from 60 variants. Every other one takes in the one before."""
    sets = []
    for at in range(0, 100, 2):
        names = ", ".join(f"Variant{(at + step) % 60}" for step in range(5))
        sets += [f"Set{at}({names})", f"Set{at + 1}(..Set{at})"]
    whole = enum("Error", range(60), thiserror=True, apifault=True)
    return f"#[apifault::sets({', '.join(sets)})]\n" + whole.replace(
        "pub enum", "#[api(axum)] pub enum"
    )


def chain_of_sets(length: int) -> str:
    """Each takes in the one before, and adds a variant."""
    sets = ["Set0(Variant0)", *(f"Set{at}(..Set{at - 1}, Variant{at})" for at in range(1, length))]
    return f"#[apifault::sets({', '.join(sets)})]\n" + enum("Error", range(length), False, True)


def handlers(attribute: str, count: int = 200) -> str:
    """Each has utoipa's attribute, a guard and two other arguments, and returns one enum."""
    shared = enum("Error", range(9), thiserror=True, apifault=True)
    shared += "pub struct Account; impl apifault::Rejects for Account { type Error = Error; }\n"
    return shared + "".join(
        f"""{attribute}
        #[utoipa::path(get, path = "/{at}", responses((status = 200, description = "Done.")))]
        pub async fn route{at}(_: Account, _: axum::extract::Path<u64>, _: String)
            -> Result<String, Error> {{ Err(Error::Variant0) }}
        """
        for at in range(count)
    )


def small_enums_that_are_sent(count: int, apifault: bool) -> str:
    """A program that can send each variant of each enum."""
    source = many_enums(True, apifault, count)
    if not apifault:
        source += RESPOND + by_hand("Shared", range(9000, 9009), "")
        nested = "Self::Shared(inner) => inner.parts(),"
        for at in range(count):
            source += by_hand(f"Route{at}", range(at * 3, at * 3 + 3), nested)
            source += INTO_RESPONSE.replace("NAME", f"Route{at}")
    uses = "".join(f"black_box(Route{at}::into_response as fn(_) -> _);" for at in range(count))
    imports = "use axum::response::{IntoResponse, Response}; use std::hint::black_box;"
    return f"#![allow(unused)]\n{imports}\n{source}\nfn main() {{ {uses} }}"


def by_hand(name: str, numbers: range, nested: str) -> str:
    arms = (
        (
            'Self::VariantN => (409, CODE, "The description of error N.".into(), false, None),',
            """Self::VariantN { id } =>
                (404, CODE, format!("No item {id}."), false, Some(("id", (*id).into()))),""",
            'Self::VariantN(_) => (503, CODE, "The description of error N.".into(), true, None),',
        )[number % 3]
        .replace("VariantN", f"Variant{number}")
        .replace(" N.", f" {number}.")
        .replace("CODE", f'"E{number:04}"')
        for number in numbers
    )
    matched = f"match self {{ {''.join(arms)} {nested} }}"
    return f"impl {name} {{ fn parts(&self) -> Parts {{ {matched} }} }}\n"


RESPOND = """
type Parts = (u16, &'static str, String, bool, Option<(&'static str, serde_json::Value)>);

#[inline(never)]
fn respond(error: &dyn std::error::Error, parts: Parts) -> Response {
    let (status, code, message, retryable, detail) = parts;
    eprintln!("{code} {error}");
    let details = serde_json::Map::from_iter(detail.map(|(key, value)| (key.into(), value)));
    let body = serde_json::json!({
        "code": code, "message": message, "retryable": retryable, "details": details
    });
    (axum::http::StatusCode::from_u16(status).unwrap(), body.to_string()).into_response()
}
"""
INTO_RESPONSE = """
impl IntoResponse for NAME { fn into_response(self) -> Response { respond(&self, self.parts()) } }
"""
