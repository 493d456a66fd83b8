//! The declaration, checked and with its defaults filled in.

mod fields;
mod headers;
mod public;
mod relations;
mod variant;

use syn::{Data, DeriveInput, Ident, Path, WherePredicate, parse_quote};

pub use self::fields::{Field, Role, Roles};
pub use self::headers::HeaderSource;
pub use self::public::{Public, RetryClass, Wording};
use self::variant::Source;
pub use self::variant::{Code, Kind, Variant};
use crate::attr::{CodeFormat, Key, Keys, Place};
use crate::errors::Errors;

pub struct Model<'a> {
    pub input: &'a DeriveInput,
    pub crate_path: Path,
    pub envelope: Option<Path>,
    pub frameworks: Vec<Framework>,
    pub code_format: Option<CodeFormat>,
    pub docs_url: Option<String>,
    pub codes: Option<Ident>,
    pub bound: Option<Vec<WherePredicate>>,
    /// A struct has one.
    pub variants: Vec<Variant<'a>>,
}

#[derive(Clone, Copy)]
pub enum Framework {
    Axum,
    Actix,
    Utoipa,
    Aide,
}

impl<'a> Model<'a> {
    pub fn new(input: &'a DeriveInput, errors: &mut Errors) -> Self {
        let place = if matches!(input.data, Data::Enum(_)) { Place::Enum } else { Place::Struct };
        let keys = Keys::parse(&input.attrs, place, errors);
        let mut variants = match &input.data {
            Data::Enum(data) => {
                variant::check_default_status(&keys, errors);
                let variants = data.variants.iter().map(|variant| {
                    let own = Keys::parse(&variant.attrs, Place::Variant, errors);
                    let (ident, attrs) = (&variant.ident, &variant.attrs);
                    let source = Source { ident, attrs, keys: &own, defaults: &keys };
                    Variant::new(&source, &variant.fields, errors)
                });
                variants.collect()
            }
            Data::Struct(data) => {
                let (ident, attrs) = (&input.ident, &input.attrs);
                let source = Source { ident, attrs, keys: &keys, defaults: &Keys::default() };
                vec![Variant::new(&source, &data.fields, errors)]
            }
            Data::Union(data) => {
                errors.at(
                    data.union_token,
                    "a union cannot be an `ApiError`; use an enum or a struct",
                );
                Vec::new()
            }
        };
        relations::resolve_public_as(&mut variants, errors);
        relations::check_codes(&variants, keys.code_format.as_ref(), errors);

        let mut codes = keys.codes.as_deref().cloned();
        if let Some(name) = codes.take_if(|name| *name == input.ident) {
            errors
                .at(&name, format!("`{name}` is the error type's own name; give `codes` another"));
        }
        Self {
            input,
            crate_path: keys
                .crate_path
                .as_deref()
                .cloned()
                .unwrap_or_else(|| parse_quote!(::apifault)),
            envelope: keys.envelope.as_deref().cloned(),
            frameworks: frameworks(&keys, errors),
            code_format: keys.code_format.as_deref().cloned(),
            docs_url: keys.docs_url.as_ref().map(|url| url.0.clone()),
            codes,
            bound: keys.bound.as_ref().map(|bound| bound.0.clone()),
            variants,
        }
    }

    pub fn is_enum(&self) -> bool {
        matches!(self.input.data, Data::Enum(_))
    }
}

fn frameworks(keys: &Keys, errors: &mut Errors) -> Vec<Framework> {
    let all = [
        (Framework::Axum, "axum", &keys.axum, cfg!(feature = "axum")),
        (Framework::Actix, "actix", &keys.actix, cfg!(feature = "actix")),
        (Framework::Utoipa, "utoipa", &keys.utoipa, cfg!(feature = "utoipa")),
        (Framework::Aide, "aide", &keys.aide, cfg!(feature = "aide")),
    ];
    let mut wanted = Vec::new();
    for (framework, name, key, is_enabled) in all {
        match key {
            Some(_) if is_enabled => wanted.push(framework),
            Some(Key { key, .. }) => errors.at(
                key,
                format!(
                    "the `{name}` feature of apifault is off; add `features = [\"{name}\"]` to the \
                     dependency in Cargo.toml"
                ),
            ),
            // Without the impl, each handler would repeat the mistake.
            None if is_enabled && keys.names_broken(name) => wanted.push(framework),
            None => {}
        }
    }
    wanted
}
