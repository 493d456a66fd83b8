//! The trait's methods that read fields.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::derived_type::DerivedType;
use super::method::{Arm, Method, arms, pattern};
use super::tokens::present;
use super::written;
use crate::model::{Chooser, RetryClass, Role, Roles};

/// Those that the trait requires, and those that some variant has an arm in.
pub fn methods(derived: &DerivedType<'_>) -> Vec<Method> {
    let text = quote!(&__apifault::str);
    let required = [
        replacement(derived, "code", text.clone(), "text", |roles| &roles.code),
        replacement(derived, "status", quote!(__apifault::StatusCode), "status", |roles| {
            &roles.status
        }),
    ];
    let provided = [
        replacement(derived, "error_type", text, "text", |roles| &roles.error_type),
        getter(derived, "__wait", quote!(__apifault::Option<__apifault::Wait>), |roles| {
            &roles.retry_after
        }),
        retry(derived),
        getter(derived, "param", quote!(__apifault::Option<&__apifault::str>), |roles| {
            &roles.param
        }),
        getter(derived, "provider_errors", quote!(&[__apifault::ProviderError]), |roles| {
            &roles.provider_errors
        }),
        getter(derived, "rate_limit", quote!(__apifault::Option<__apifault::RateLimit>), |roles| {
            &roles.rate_limit
        }),
        written::method(derived),
        location(derived),
    ];
    let needed = provided.into_iter().filter(|method| !method.arms.is_empty());
    required.into_iter().chain(needed).collect()
}

/// Whether fields go only into the message, the details and the headers.
pub fn are_plain(methods: &[Method]) -> bool {
    let mut with_a_match = methods.iter().filter(|method| !method.arms.is_empty());
    with_a_match.all(|method| method.name == written::NAME)
}

/// A value that replaces the declared one, unless the runtime finds it unfit. `reader` is the
/// runtime's function for a field.
fn replacement(
    derived: &DerivedType<'_>,
    name: &'static str,
    output: TokenStream,
    reader: &str,
    chooser_of: fn(&Roles) -> &Option<Chooser>,
) -> Method {
    let arms = arms(derived, |variant| {
        let (fields, chosen) = match chooser_of(variant.roles()?).as_ref()? {
            Chooser::Field(Role { field, .. }) => {
                let (reader, value) = (format_ident!("{reader}"), present(&variant.fields, *field));
                (vec![*field], quote!(__apifault::#reader(#value)))
            }
            Chooser::Function { path, .. } => {
                let caller = format_ident!("{name}_with");
                (Vec::new(), quote!(__apifault::#caller(self, #path)))
            }
        };
        let declared = format_ident!("{name}");
        let body = quote!(#chosen.unwrap_or(self.__declared().#declared()));
        Some(Arm { fields, body })
    });
    Method { name, output: Some(output), arms }
}

/// The runtime's function for the role has the method's name.
fn getter(
    derived: &DerivedType<'_>,
    name: &'static str,
    output: TokenStream,
    role_of: fn(&Roles) -> &Option<Role>,
) -> Method {
    let arms = arms(derived, |variant| {
        let field = role_of(variant.roles()?).as_ref()?.field;
        let value = present(&variant.fields, field);
        let function = format_ident!("{}", name.trim_start_matches('_'));
        Some(Arm { fields: vec![field], body: quote!(__apifault::#function(#value)) })
    });
    Method { name, output: Some(output), arms }
}

fn retry(derived: &DerivedType<'_>) -> Method {
    let arms = arms(derived, |variant| {
        // An internal variant has its public one's condition, but none of its fields.
        let public = derived.model.sent_as(variant)?;
        let field_of =
            |role: &Option<Role>| variant.roles().and(role.as_ref()).map(|role| role.field);
        let (retryable, wait) =
            (field_of(&public.roles.retryable), field_of(&public.roles.retry_after));
        if public.retry != RetryClass::Conditional && wait.is_none() {
            return None;
        }
        let condition = match (&public.condition.function, retryable) {
            (Some(function), _) => quote!(__apifault::retryable_if(self, #function)),
            (None, Some(field)) => {
                let value = present(&variant.fields, field);
                quote!(__apifault::retryable(#value))
            }
            (None, None) => quote!(__apifault::None),
        };
        let by_default = public.condition.by_default;
        let body = quote! {
            self.__declared().retry_when(#condition, #by_default, __apifault::ApiError::__wait(self))
        };
        Some(Arm { fields: retryable.into_iter().collect(), body })
    });
    Method { name: "retry", output: Some(quote!(__apifault::Retry)), arms }
}

/// A place that an inner error knows is nearer to the fault, and so comes first.
fn location(derived: &DerivedType<'_>) -> Method {
    let arms = derived.variants().filter_map(|(_, variant)| {
        let field = variant.location?;
        let (pattern, value) =
            (pattern(derived, variant, [field]), present(&variant.fields, field));
        let inner = quote!(self.__declared().location());
        Some(quote!(#pattern => #inner.or(__apifault::location(#value)),))
    });
    let output = Some(quote!(__apifault::Option<&dyn __apifault::Display>));
    Method { name: "__location", output, arms: arms.collect() }
}
