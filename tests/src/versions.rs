//! Where the versions of an integration differ. `tests/older` runs the suites against the older ones.

/// True for axum 0.7, utoipa 5, reqwest 0.12, validator 0.20 and schemars 1.
pub const IS_OLDER: bool = option_env!("APIFAULT_OLDER_VERSIONS").is_some();

/// `text`, with each route in it written as this version of axum has it: `/{id}` or `/:id`.
pub fn in_axum(text: &str) -> String {
    if !IS_OLDER {
        return text.to_owned();
    }
    text.replace("/{*", "/*").replace("/{", "/:").replace('}', "")
}
