//! The declaration, checked and with its defaults filled in.

mod fields;
mod frameworks;
mod headers;
mod public;
mod relations;
mod same_as;
mod set_attributes;
mod set_conversions;
mod set_enum;
mod set_generics;
mod set_snafu;
mod sets;
mod variant;
mod warnings;

use std::collections::BTreeSet;

use syn::{Data, DeriveInput, Ident, Path, WherePredicate, parse_quote};

pub use self::fields::{Chooser, Field, Role, Roles};
pub use self::frameworks::Framework;
pub use self::headers::HeaderSource;
pub use self::public::{MessageSource, Public, RetryClass};
pub use self::set_attributes::SerdeInto;
pub use self::set_conversions::{Conversion, Way};
pub use self::set_enum::with_self_spelled_out;
pub use self::sets::Set;
use self::variant::VariantInput;
pub use self::variant::{Code, Kind, Variant};
pub use self::warnings::Warning;
use crate::attr::{Body, CodeFormat, CodesTrait, Expose, Keys, Place, SetList};
use crate::errors::Errors;

pub struct Model<'a> {
    pub input: &'a DeriveInput,
    pub host: Host,
    pub crate_path: Path,
    pub envelope: Option<Path>,
    pub body: Option<Body>,
    pub frameworks: Vec<Framework>,
    pub code_format: Option<CodeFormat>,
    pub docs_url: Option<String>,
    pub domain: Option<String>,
    pub codes: Option<Ident>,
    pub decoded: Option<Ident>,
    pub codes_derive: BTreeSet<CodesTrait>,
    /// Whether a status is written as `StatusCode::…`.
    pub names_status_code: bool,
    pub warnings: Vec<Warning<'a>>,
    pub bound: Option<Vec<WherePredicate>>,
    /// A struct has one.
    pub variants: Vec<Variant<'a>>,
    pub sets: Vec<Set>,
}

/// The crate that the user has the derive from.
///
/// This macro's features are those of the whole workspace, so they say nothing about the runtime's users.
#[derive(Clone, Copy, PartialEq)]
pub enum Host {
    Full,
    Runtime,
}

impl Host {
    pub fn path(self) -> Path {
        match self {
            Self::Full => parse_quote!(::apifault),
            Self::Runtime => parse_quote!(::apifault_runtime),
        }
    }
}

impl<'a> Model<'a> {
    pub fn new(input: &'a DeriveInput, host: Host, errors: &mut Errors) -> Self {
        let place = if matches!(input.data, Data::Enum(_)) { Place::Enum } else { Place::Struct };
        let keys = Keys::new(&input.attrs, place, errors);
        let (no_keys, mut variant_keys) = (Keys::default(), Vec::new());
        let sources = match &input.data {
            Data::Enum(data) => {
                variant::check_default_status(&keys, errors);
                let parse =
                    |variant: &syn::Variant| Keys::new(&variant.attrs, Place::Variant, errors);
                variant_keys.extend(data.variants.iter().map(parse));
                let sources = data.variants.iter().zip(&variant_keys).map(|(variant, own)| {
                    let (ident, attrs) = (&variant.ident, &*variant.attrs);
                    (
                        VariantInput { ident, attrs, keys: own, defaults: &keys, is_struct: false },
                        &variant.fields,
                    )
                });
                sources.collect()
            }
            Data::Struct(data) => {
                let (ident, attrs) = (&input.ident, &*input.attrs);
                vec![(
                    VariantInput { ident, attrs, keys: &keys, defaults: &no_keys, is_struct: true },
                    &data.fields,
                )]
            }
            Data::Union(data) => {
                errors.at(
                    data.union_token,
                    "a union cannot be an `ApiError`; use an enum or a struct",
                );
                Vec::new()
            }
        };
        let variants = relations::variants(&sources, errors);
        relations::check_codes(&variants, keys.code_format.as_ref(), errors);

        match (&keys.domain, &keys.tonic) {
            (Some(_), _) => relations::check_reasons(&variants, errors),
            (None, Some(tonic)) if !keys.is_broken("domain") => errors.at(
                &tonic.key,
                "`tonic` needs the service's name for `ErrorInfo`; add `domain = \"shop.example.com\"`",
            ),
            _ => {}
        }

        if let (Some(body), Some(_)) = (&keys.body, &keys.envelope) {
            errors.at(&body.key, "`body` and `envelope` both set the shape; remove one of them");
        }
        let exposing_all = variant_keys
            .iter()
            .filter_map(|keys| keys.expose.as_ref())
            .filter(|expose| ***expose == Expose::All);
        for expose in exposing_all {
            errors.at(
                &expose.tokens,
                "`expose = \"all\"` goes on the type; on a variant, write `expose`",
            );
        }

        let mut codes = keys.codes.as_deref().cloned();
        if let Some(name) = codes.take_if(|name| *name == input.ident) {
            errors
                .at(&name, format!("`{name}` is the error type's own name; give `codes` another"));
        }
        let mut decoded = keys.decoded.as_deref().cloned();
        if let Some(name) =
            decoded.take_if(|name| *name == input.ident || Some(&*name) == codes.as_ref())
        {
            errors.at(
                &name,
                format!("`{name}` is already a name of this error; give `decoded` another"),
            );
        }
        if let Some(traits) =
            keys.codes_derive.as_ref().filter(|_| keys.codes.is_none() && !keys.is_broken("codes"))
        {
            errors.at(&traits.key, "`codes_derive` has no enum to work on; add `codes = Name`");
        }
        let is_one_code = place == Place::Struct
            && !matches!(&*variants, [Variant { kind: Kind::Transparent { .. }, .. }]);
        if let Some(url) = keys.docs_url.as_ref().filter(|url| !url.is_pattern() && !is_one_code) {
            let message =
                "`docs_url` has no `{code}`; add it where the code goes, as in `…/errors#{code}`";
            errors.at(&url.tokens, message);
        }
        let mut statuses =
            variant_keys.iter().chain([&keys]).filter_map(|keys| keys.status.as_ref());
        let warnings =
            variants.iter().zip(&sources).flat_map(|(v, (source, _))| warnings::of(v, source));
        let warnings = warnings.chain(warnings::idle_expose(&variants, &sources));
        let model = Self {
            input,
            host,
            crate_path: keys.crate_path.as_deref().cloned().unwrap_or_else(|| host.path()),
            envelope: keys.envelope.as_ref().map(|envelope| envelope.0.clone()),
            // With an empty one in its place, a broken `body` causes no second error.
            body: keys.body.as_deref().cloned().or(keys.names_broken("body").then(Body::default)),
            frameworks: frameworks::asked_for(&keys, host, errors),
            code_format: keys.code_format.as_deref().cloned(),
            docs_url: keys
                .docs_url
                .as_ref()
                .filter(|url| url.is_pattern())
                .map(|url| url.0.clone()),
            domain: keys.domain.as_ref().map(|domain| domain.0.clone()),
            codes,
            decoded,
            codes_derive: keys.codes_derive.iter().flat_map(|traits| &traits.0).copied().collect(),
            names_status_code: statuses
                .any(|status| status.tokens.to_string().starts_with("StatusCode")),
            warnings: warnings.collect(),
            bound: keys.bound.as_ref().map(|bound| bound.0.clone()),
            variants,
            sets: Vec::new(),
        };
        Self { sets: sets::sets(&model, SetList::new(input, errors), errors), ..model }
    }

    pub fn is_enum(&self) -> bool {
        matches!(self.input.data, Data::Enum(_))
    }

    /// The declaration that a variant is sent as. A `transparent` one has none.
    pub fn sent_as<'m>(&'m self, variant: &'m Variant<'_>) -> Option<&'m Public> {
        match &variant.kind {
            Kind::Public(public) => Some(public),
            Kind::Internal { target, .. } => self.sent_as(&self.variants[(*target)?]),
            Kind::Transparent { .. } | Kind::Broken => None,
        }
    }

    /// The first `expose` key that takes effect.
    pub fn expose_key(&self) -> Option<&Path> {
        self.variants.iter().find_map(|variant| match &variant.kind {
            Kind::Public(public) => match &public.message {
                MessageSource::Exposed(key) => Some(key),
                _ => None,
            },
            _ => None,
        })
    }
}
