//! Which keys exist, where each goes and how it is written.

use syn::Meta;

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

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Word,
    Value,
    WordOrValue,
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
pub const RULES: &[Rule] = {
    use Form::{List, Value, Word, WordOrValue};
    use Home::{Field, Type, TypeOrVariant, Variant};
    &[
        rule("code", Variant, Value, "`code = \"not_found\"`"),
        rule("status", TypeOrVariant, Value, "`status = 404` or `status = NOT_FOUND`"),
        rule("type", TypeOrVariant, Value, "`type = \"not_found\"`"),
        rule("message", Variant, Value, "`message = \"No item has the id {id}.\"`"),
        rule("retryable", TypeOrVariant, WordOrValue, "`retryable` or `retryable = false`"),
        rule("retryable_if", Variant, Value, "`retryable_if = Self::is_transient`"),
        rule("retry_after", Variant, Value, "`retry_after = \"30s\"`"),
        rule("pending", Variant, Word, "`pending`"),
        rule("expose", TypeOrVariant, WordOrValue, "`expose` or `expose = false`"),
        rule("public_as", Variant, Value, "`public_as = OtherVariant`"),
        rule("same_as", Variant, Value, "`same_as = OtherVariant`"),
        rule("transparent", Variant, Word, "`transparent`"),
        rule("header", Variant, List, "`header(\"www-authenticate\", \"Bearer\")`"),
        rule("help", Variant, Value, "`help = \"Add credits, then try again.\"`"),
        rule("grpc", Variant, Value, "`grpc = FAILED_PRECONDITION`"),
        rule("group", TypeOrVariant, Value, "`group = \"Billing\"`"),
        rule("log", TypeOrVariant, Value, "`log = \"warn\"`"),
        rule("envelope", TypeOrVariant, Value, "`envelope = apifault::envelope::Problem`"),
        rule("docs_url", TypeOrVariant, Value, "`docs_url = \"https://example.com/errors#{code}\"`"),

        rule("axum", Type, Word, "`axum`"),
        rule("actix", Type, Word, "`actix`"),
        rule("utoipa", Type, Word, "`utoipa`"),
        rule("aide", Type, Word, "`aide`"),
        rule("tonic", Type, Word, "`tonic`"),
        rule("domain", Type, Value, "`domain = \"shop.example.com\"`"),
        rule("code_format", Type, Value, "`code_format = \"ERR####\"`"),
        rule("codes", Type, Value, "`codes = ErrorCode`"),
        rule("codes_derive", Type, List, "`codes_derive(FromStr, Serialize, Deserialize)`"),
        rule("decoded", Type, Value, "`decoded = ClientError`"),
        rule("crate", Type, Value, "`crate = path::to::apifault`"),
        rule("bound", Type, Value, "`bound = \"T: Display\"`"),

        rule("detail", Field, WordOrValue, "`detail` or `detail = \"key\"`"),
        rule("details", Field, Word, "`details`"),
        rule("param", Field, Word, "`param`"),
        rule("provider_errors", Field, Word, "`provider_errors`"),
        rule("rate_limit", Field, Word, "`rate_limit`"),
        rule("retry_after", Field, Word, "`retry_after`"),
        rule("retryable", Field, Word, "`retryable`"),
        rule("transparent", Field, Word, "`transparent`"),
        rule("header", Field, Value, "`header = \"x-name\"`"),
        rule("status", Field, Word, "`status`"),
        rule("code", Field, Word, "`code`"),
        rule("type", Field, Word, "`type`"),
        rule("downcast", Field, List, "`downcast(ShopError, AuthError)`"),
    ]
};

impl Rule {
    pub fn is_for(&self, place: Place) -> bool {
        match place {
            Place::Enum => matches!(self.home, Home::Type | Home::TypeOrVariant),
            Place::Variant => matches!(self.home, Home::Variant | Home::TypeOrVariant),
            Place::Struct => self.home != Home::Field,
            Place::Field => self.home == Home::Field,
        }
    }

    pub fn allows(&self, meta: &Meta) -> bool {
        match meta {
            Meta::Path(_) => matches!(self.form, Form::Word | Form::WordOrValue),
            Meta::NameValue(_) => matches!(self.form, Form::Value | Form::WordOrValue),
            Meta::List(_) => self.form == Form::List,
        }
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
