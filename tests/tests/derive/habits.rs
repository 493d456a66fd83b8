//! What users of thiserror and rustdoc write without thinking.

use std::path::{Path, PathBuf};

use apifault::ApiError;

#[test]
fn a_placeholder_can_name_a_constant_or_a_path() {
    const MAX: u32 = 255;
    const WIDTH: usize = 6;

    #[derive(Debug, ApiError)]
    #[api(status = 400)]
    enum Error<'a> {
        #[api(message = "At most {MAX} ({MAX:#x}), not {0:>WIDTH$}.")]
        TooMany(u32),
        #[api(message = "{file} is not in {folder:>4}, nor is {file:?}.")]
        Missing { file: PathBuf, folder: &'a Path },
    }

    assert_eq!(Error::TooMany(300).message(), "At most 255 (0xff), not    300.");
    let missing = Error::Missing { file: "a.txt".into(), folder: Path::new("/b") };
    assert_eq!(missing.message(), r#"a.txt is not in   /b, nor is "a.txt"."#);
}

macro_rules! assert_sent_as {
    ($($($doc:literal)+ => $message:literal,)*) => {$({
        $(#[doc = $doc])+
        #[derive(Debug, ApiError)]
        #[api(status = 400)]
        struct Documented;

        assert_eq!(Documented.message(), $message);
    })*};
}

#[test]
fn a_link_in_a_doc_comment_is_sent_as_its_text() {
    assert_sent_as! {
        "The [basket](crate::store::Basket) is full." => "The basket is full.",
        "The [`Basket`], [`Vec<[u8]>`](Vec) or [a::B][]." => "The `Basket`, `Vec<[u8]>` or a::B.",
        "Call [it](empty()), [that][`Basket`] or [store](store)." => "Call it, that or store.",
        "A [`Map<K, V>`] or [Basket](struct.Basket.html#a)." => "A `Map<K, V>` or Basket.",
        "Ask [us](mailto:a@e.example) or see [limits](/limits)." => "Ask us (mailto:a@e.example) or see limits (/limits).",
        "See [the docs](https://e.example/a_(b) \"Title\")." => "See the docs (https://e.example/a_(b)).",
        "See [plans] or the [cart][c]." "" "[Plans]: https://e.example" "[c]: crate::Cart"
            => "See plans (https://e.example) or the cart.",
    }
}

#[test]
fn other_brackets_stay() {
    assert_sent_as! {
        "[Beta] Use [0, 1], items[i][j], [::1] or size[s](optional)." => "[Beta] Use [0, 1], items[i][j], [::1] or size[s](optional).",
        "Match [a-z][a-z0-9_]* or [A-Z][A-Z0-9]+ or [a-z]([0-9])." => "Match [a-z][a-z0-9_]* or [A-Z][A-Z0-9]+ or [a-z]([0-9]).",
        "Send filter[user][first_name] to [fe80::1]:8080." => "Send filter[user][first_name] to [fe80::1]:8080.",
        "Write `[a](B)` or \\[a](B), é[ and `" => "Write `[a](B)` or \\[a](B), é[ and `",
    }

    #[derive(Debug, ApiError)]
    #[api(status = 400, message = "See [docs](https://e.example).")]
    struct Worded;

    assert_eq!(Worded.message(), "See [docs](https://e.example).");
    assert_eq!(Worded::catalog().get("worded").unwrap().description(), Worded.message());
}

#[test]
fn default_codes_follow_the_format() {
    macro_rules! codes_in {
        ($($format:literal),*) => {[$({
            #[derive(Debug, ApiError)]
            #[api(code_format = $format, status = 400)]
            enum Inner {
                InvalidAPIKey,
                HTTP2Required,
                #[api(public_as = InvalidAPIKey)]
                KeyRevoked,
            }

            #[derive(Debug, ApiError)]
            #[api(transparent)]
            struct Between(Inner);

            // Through a type without a format, so that the runtime's rule is asked too.
            #[derive(Debug, ApiError)]
            #[api(transparent, code_format = $format)]
            struct Outer(Between);

            assert_eq!(Inner::KeyRevoked.internal_code(), Some("key_revoked"));
            assert_eq!(Inner::InvalidAPIKey.error_type(), "invalid_api_key");
            [Inner::InvalidAPIKey, Inner::HTTP2Required].map(|inner| Outer(Between(inner)).code().to_owned())
        }),*]};
    }
    assert_eq!(
        codes_in!("SCREAMING_SNAKE_CASE", "kebab-case", "PascalCase", "camelCase"),
        [
            ["INVALID_API_KEY", "HTTP2_REQUIRED"],
            ["invalid-api-key", "http2-required"],
            ["InvalidAPIKey", "HTTP2Required"],
            ["invalidAPIKey", "http2Required"],
        ],
    );
}
