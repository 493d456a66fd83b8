//! Which keys exist, where each goes and how it is written.

use quote::ToTokens;
use syn::{Expr, ExprLit, Ident, Lit, Meta, Path};

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Enum,
    Variant,
    Struct,
    Field,
}

#[derive(Clone, Copy, PartialEq)]
enum Home {
    Type,
    TypeOrVariant,
    Variant,
    Field,
}

/// What follows the key. It is stricter than darling, which takes `"404"` for a number.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Word,
    WordOrBool,
    WordOrText,
    WordOrList,
    /// The value's type says what is wrong with one.
    WordOrAnyValue,
    Text,
    Name,
    /// It may be quoted, as in serde.
    Path,
    /// The value's type says what is wrong with one.
    AnyValue,
    List,
}

pub struct Rule {
    pub name: &'static str,
    home: Home,
    form: Form,
    pub usage: &'static str,
}

const fn rule(name: &'static str, home: Home, form: Form, usage: &'static str) -> Rule {
    Rule { name, home, form, usage }
}

#[rustfmt::skip]
const RULES: &[Rule] = {
    use Form::{AnyValue, List, Name, Path, Text, Word, WordOrAnyValue, WordOrBool, WordOrList, WordOrText};
    use Home::{Field, Type, TypeOrVariant, Variant};
    &[
        rule("code", Variant, Text, "`code = \"not_found\"`"),
        rule("status", TypeOrVariant, AnyValue, "`status = 404` or `status = NOT_FOUND`"),
        rule("type", TypeOrVariant, Text, "`type = \"not_found\"`"),
        rule("message", Variant, Text, "`message = \"No item has the id {id}.\"`"),
        rule("retryable", TypeOrVariant, WordOrBool, "`retryable` or `retryable = false`"),
        rule("retryable_if", Variant, Path, "`retryable_if = Self::is_transient`"),
        rule("status_with", Variant, Path, "`status_with = Self::choose_status`"),
        rule("code_with", Variant, Path, "`code_with = Self::choose_code`"),
        rule("message_with", Variant, Path, "`message_with = Self::choose_message`"),
        rule("retry_after", Variant, Text, "`retry_after = \"30s\"`"),
        rule("pending", Variant, Word, "`pending`"),
        rule("expose", TypeOrVariant, WordOrAnyValue, "`expose`, `expose = false` or, on the type, `expose = \"all\"`"),
        rule("public_as", Variant, Name, "`public_as = OtherVariant`"),
        rule("same_as", Variant, Name, "`same_as = OtherVariant`"),
        rule("transparent", Variant, Word, "`transparent`"),
        rule("header", Variant, List, "`header(\"www-authenticate\", \"Bearer\")`"),
        rule("help", Variant, Text, "`help = \"Add credits, then try again.\"`"),
        rule("grpc", Variant, AnyValue, "`grpc = FAILED_PRECONDITION`"),
        rule("group", TypeOrVariant, Text, "`group = \"Billing\"`"),
        rule("log", TypeOrVariant, Text, "`log = \"warn\"`"),
        rule("envelope", TypeOrVariant, Path, "`envelope = apifault::envelope::Problem`"),
        rule("docs_url", TypeOrVariant, Text, "`docs_url = \"https://example.com/errors#{code}\"`"),

        rule("body", Type, List, "`body(code, error = message)`"),
        rule("axum", Type, Word, "`axum`"),
        rule("axum07", Type, Word, "`axum07`"),
        rule("actix", Type, WordOrList, "`actix` or `actix(response_error)`"),
        rule("utoipa", Type, Word, "`utoipa`"),
        rule("utoipa5", Type, Word, "`utoipa5`"),
        rule("aide", Type, Word, "`aide`"),
        rule("tonic", Type, Word, "`tonic`"),
        rule("domain", Type, Text, "`domain = \"shop.example.com\"`"),
        rule("code_format", Type, Text, "`code_format = \"ERR####\"`"),
        rule("codes", Type, Name, "`codes = ErrorCode`"),
        rule("codes_derive", Type, List, "`codes_derive(FromStr, Serialize, Deserialize)`"),
        rule("decoded", Type, Name, "`decoded = ClientError`"),
        rule("crate", Type, Path, "`crate = path::to::apifault`"),
        rule("bound", Type, Text, "`bound = \"T: Display\"`"),

        rule("detail", Field, WordOrText, "`detail` or `detail = \"key\"`"),
        rule("details", Field, Word, "`details`"),
        rule("param", Field, Word, "`param`"),
        rule("provider_errors", Field, Word, "`provider_errors`"),
        rule("rate_limit", Field, Word, "`rate_limit`"),
        rule("retry_after", Field, Word, "`retry_after`"),
        rule("retryable", Field, Word, "`retryable`"),
        rule("transparent", Field, Word, "`transparent`"),
        rule("header", Field, Text, "`header = \"x-name\"`"),
        rule("status", Field, Word, "`status`"),
        rule("code", Field, Word, "`code`"),
        rule("type", Field, Word, "`type`"),
        rule("retryable_if", Field, Path, "`retryable_if = is_transient`"),
        rule("status_with", Field, Path, "`status_with = choose_status`"),
        rule("code_with", Field, Path, "`code_with = choose_code`"),
        rule("message_with", Field, Path, "`message_with = choose_message`"),
        rule("location", Field, Word, "`location`"),
        rule("downcast", Field, List, "`downcast(ShopError, AuthError)`"),
    ]
};

/// serde's keys, which people try here, and what to write instead.
pub fn instead_of(name: &str, place: Place) -> Option<&'static str> {
    Some(match (name, place) {
        ("rename", Place::Field) => "name the detail with `detail = \"key\"`",
        ("rename", _) => "set the variant's code with `code = \"…\"`",
        ("rename_all", _) => {
            "set the case of the codes on the type, as in `code_format = \"SCREAMING_SNAKE_CASE\"`"
        }
        ("flatten", Place::Field) => {
            "mark the field `details` to make its members the details, or `transparent` to send \
             the error in it"
        }
        ("flatten", _) => "mark the variant `transparent` to send the error in it",
        _ => return None,
    })
}

/// A key has two rules if it goes on a field too.
pub fn rules_named(name: &str) -> impl Iterator<Item = &'static Rule> + Clone {
    RULES.iter().filter(move |rule| rule.name == name)
}

pub fn keys_at(place: Place) -> impl Iterator<Item = &'static str> {
    RULES.iter().filter(move |rule| rule.is_for(place)).map(|rule| rule.name)
}

/// For a value's type to report, if it finds something else than the key takes.
pub fn wrong_type(meta: &Meta) -> darling::Error {
    let rule = RULES.iter().find(|rule| meta.path().is_ident(rule.name) && rule.allows(meta));
    darling::Error::custom(rule.map(Rule::wrong_type).unwrap_or_default())
}

impl Rule {
    pub fn is_for(&self, place: Place) -> bool {
        match place {
            Place::Enum => matches!(self.home, Home::Type | Home::TypeOrVariant),
            Place::Variant => matches!(self.home, Home::Variant | Home::TypeOrVariant),
            Place::Struct => self.home != Home::Field,
            Place::Field => self.home == Home::Field,
        }
    }

    /// Whether a value is there if it must be, and in brackets if it must be.
    pub fn allows(&self, meta: &Meta) -> bool {
        match meta {
            Meta::Path(_) => matches!(
                self.form,
                Form::Word
                    | Form::WordOrBool
                    | Form::WordOrText
                    | Form::WordOrList
                    | Form::WordOrAnyValue
            ),
            Meta::NameValue(_) => !matches!(self.form, Form::Word | Form::List | Form::WordOrList),
            Meta::List(_) => matches!(self.form, Form::List | Form::WordOrList),
        }
    }

    /// What to say if the value after `=` is not of the kind that the key takes.
    pub fn check_value(&self, value: &Expr) -> Result<(), String> {
        let literal = match value {
            Expr::Lit(ExprLit { lit, .. }) => Some(lit),
            _ => None,
        };
        let is_path = matches!(value, Expr::Path(_));
        let fits = match (self.form, literal) {
            (Form::AnyValue | Form::WordOrAnyValue, _)
            | (Form::WordOrBool, Some(Lit::Bool(_)))
            | (Form::Text | Form::WordOrText, Some(Lit::Str(_))) => true,
            (Form::Text | Form::WordOrText, None)
                if is_path || syn::parse2::<syn::Macro>(value.to_token_stream()).is_ok() =>
            {
                let Self { name, usage, .. } = self;
                return Err(format!(
                    "`{name}` takes literals only, since a derive cannot read a constant; write {usage}"
                ));
            }
            (Form::Name, None) => syn::parse2::<Ident>(value.to_token_stream()).is_ok(),
            (Form::Path, None) => is_path,
            (Form::Path, Some(Lit::Str(quoted))) => quoted.parse::<Path>().is_ok(),
            _ => false,
        };
        if fits { Ok(()) } else { Err(self.wrong_type()) }
    }

    fn wrong_type(&self) -> String {
        format!("wrong type of value for `{}`; write {}", self.name, self.usage)
    }

    pub fn may_repeat(&self) -> bool {
        self.name == "header"
    }

    /// Where the key belongs, for a reader who put it at `place`.
    pub fn home(&self, place: Place) -> &'static str {
        match (self.home, place) {
            (Home::Field, _) => "a field",
            (Home::Type, _) => "the type",
            (_, Place::Field) => "the variant or struct",
            _ => "a variant",
        }
    }
}

impl Place {
    pub fn name(self) -> &'static str {
        match self {
            Self::Enum => "an enum",
            Self::Variant => "a variant",
            Self::Struct => "a struct",
            Self::Field => "a field",
        }
    }
}

#[test]
fn each_key_has_a_heading_and_a_sample_in_the_manual() {
    let page = include_str!("../../../docs/attributes.md");
    for Rule { name, .. } in RULES {
        let section = page.split("\n### ").find(|text| text.starts_with(&format!("`{name}`")));
        assert!(section.is_some_and(|text| text.contains("assert")), "`{name}`");
    }
}
