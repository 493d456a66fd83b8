//! What cannot be tested through the public derive: arbitrary tokens, and the expansion itself.

use proc_macro2::TokenStream;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use syn::{DeriveInput, parse_quote};

use crate::model::Host;

const KEYS: &str = "code status type r#type message retryable retryable_if retry_after pending \
    expose public_as transparent header group envelope axum code_format docs_url codes crate bound \
    detail details param provider_errors rate_limit same_as log downcast help decoded codes_derive \
    body location status_with code_with message_with actix response_error grpc tonic domain \
    axum07 utoipa utoipa5 aide rename FromStr self Self _ é";

const OTHER_TOKENS: &str = r##"= = , , < > :: - ! # ? 'a 202 404 500 99999999999999999999999 1.5 true
    false A B NOT_FOUND "" "a" "30s" "E#" "{0}" "{A}" "{}" "camelCase" "off" "all" "{" "T:" "{code}" "x-a" b"a" 'c' r"\""##;

fn word(words: &'static str) -> impl Strategy<Value = String> {
    prop::sample::select(words.split_whitespace().collect::<Vec<_>>()).prop_map(str::to_owned)
}

fn soup() -> impl Strategy<Value = String> {
    prop_oneof![word(KEYS), word(OTHER_TOKENS)].prop_recursive(3, 12, 4, |inner| {
        let wrappers = prop::sample::select(vec![("", ""), ("(", ")"), ("[", "]"), ("{", "}")]);
        (prop::collection::vec(inner, 0..4), wrappers)
            .prop_map(|(tokens, (open, close))| format!("{open}{}{close}", tokens.join(" ")))
    })
}

/// Mostly well-formed items, so that the later stages are reached too.
fn attribute() -> impl Strategy<Value = TokenStream> {
    let item = prop_oneof![
        3 => word(KEYS),
        3 => (word(KEYS), word(OTHER_TOKENS)).prop_map(|(key, value)| format!("{key} = {value}")),
        2 => (word(KEYS), soup()).prop_map(|(key, tokens)| format!("{key}({tokens})")),
        2 => soup(),
    ];
    prop_oneof![3 => Just(Vec::new()), 2 => prop::collection::vec(item, 1..4)]
        .prop_map(|items| items.join(", ").parse().expect("the pieces are balanced tokens"))
}

fn derive(input: &DeriveInput) -> TokenStream {
    crate::derive(input, Host::Full)
}

fn expand(input: &DeriveInput) -> String {
    prettyplease::unparse(&syn::parse2(derive(input)).expect("the output is Rust"))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500,
        rng_seed: RngSeed::Fixed(4003),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_attribute_tokens_give_an_impl(outer in attribute(), variant in attribute(), field in attribute()) {
        let inputs: [DeriveInput; 2] = [
            parse_quote! {
                #[api(status = 400)] #[api(#outer)]
                enum E<T> { #[api(#variant)] A(#[api(#field)] T), B { #[api(#field)] x: u8 } }
            },
            parse_quote!(#[api(#outer)] #[api(#variant)] struct S(#[api(#field)] u8);),
        ];
        for input in inputs {
            let output = derive(&input);
            prop_assert!(output.to_string().contains("__apifault :: ApiError for"));
            prop_assert!(syn::parse2::<syn::File>(output).is_ok());
        }
    }

    #[test]
    fn any_list_of_sets_leaves_the_enum_and_its_impl(name in soup(), members in soup(), other in soup()) {
        let arguments = format!("S(A, {members}), {name}(..S, B), {other}").parse().unwrap();
        let item = quote::quote!(#[derive(Debug, ApiError)] #[api(status = 400)] enum E<T> { A(T), B });
        let output = derive(&syn::parse2(crate::attr::hand_to_the_derive(arguments, item)).unwrap());
        prop_assert!(output.to_string().contains("__apifault :: ApiError for E"));
        prop_assert!(syn::parse2::<syn::File>(output).is_ok());
    }

    #[test]
    fn any_list_of_errors_leaves_the_handler(list in soup(), variants in soup(), route in soup(), response in soup()) {
        let arguments = format!("A({variants}), {list}").parse().unwrap();
        let item = format!("#[utoipa::path({route}, responses({response}))] fn r#show<T>(a: T) -> R<impl A> {{ 7 }}");
        let output = crate::list_errors("utoipa", arguments, item.parse().unwrap());
        prop_assert!(output.to_string().contains("fn r#show < T > (a : T) -> R < impl A > { 7 }"), "{output}");
        prop_assert!(syn::parse2::<syn::File>(output).is_ok());
    }

    #[test]
    fn any_message_gives_a_writer_or_an_error(message in "[{}{}01aA:.$*#?x<>+ é\"]{0,10}") {
        let output = derive(&parse_quote!(#[api(status = 400, message = #message)] struct S(u8, usize);));
        let output = output.to_string();
        let fixed = format!("Fixed ({:?})", message.replace("{{", "{").replace("}}", "}"));
        let outcomes = ["compile_error", &fixed, "fn __fill"];
        prop_assert_eq!(outcomes.iter().filter(|outcome| output.contains(*outcome)).count(), 1);
    }
}

/// After a change that is meant, run this with `UPDATE_SNAPSHOTS=1`.
#[test]
fn the_expansion_is_as_reviewed() {
    let inputs: [(&str, DeriveInput); 2] = [
        (
            "unit_struct",
            parse_quote!(
                #[doc = "It is gone."]
                #[api(status = GONE)]
                struct Gone;
            ),
        ),
        (
            "enum",
            parse_quote! {
                #[api(code_format = "BSE####", codes = Code)]
                pub enum Error {
                    #[api(code = "BSE2011", status = 404, message = "No \"{id}\".")]
                    NotFound { #[api(detail)] id: String },
                    #[doc = "See [`Self::Auth`].\n\nMore."]
                    #[api(code = "BSE1005", status = 429)]
                    Limited(#[api(retry_after)] Duration),
                    #[api(public_as = Limited)]
                    Throttled,
                    #[api(transparent)]
                    Auth(AuthError),
                }
            },
        ),
    ];
    for (name, input) in inputs {
        let path = format!("{}/snapshots/{name}.txt", env!("CARGO_MANIFEST_DIR"));
        let expansion = expand(&input);
        if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
            std::fs::write(&path, &expansion).unwrap();
        }
        assert_eq!(expansion, std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n"));
    }
}
