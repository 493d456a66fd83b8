//! Enums that `macro_rules!` writes, whose parts arrive wrapped in invisible groups.

#![allow(missing_docs)]

macro_rules! fragments {
    ($visibility:vis $name:ident, $envelope:path, $inner:ty, $($variant:ident($type:ty, $doc:expr) = $code:literal $status:expr, $message:expr;)*) => {
        #[derive(Debug, apifault::ApiError)]
        #[api(envelope = $envelope, codes = FragmentCode)]
        $visibility enum $name {
            $(
                #[doc = $doc]
                #[api(code = $code, status = $status, message = $message)]
                $variant { #[api(detail)] value: $type },
            )*
            #[api(transparent)]
            Inner($inner),
        }
    };
}

macro_rules! whole_attributes {
    ($name:ident, $field:ident, $($key:meta),*) => {
        #[derive(Debug, apifault::ApiError)]
        #[api($($key),*)]
        pub struct $name { #[api(param)] pub $field: &'static str }
    };
}

fragments! {
    pub Fragments, apifault::envelope::Bluefly, Box<Whole>,
    ByNumber(u8, "One.") = "F1" 404, "Number {value}";
    ByName(Option<u8>, concat!("Two", ".")) = "F2" BAD_GATEWAY, "Name {value:?}";
    ByPath(u8, "Three.") = "F3" http::StatusCode::GONE, "Path";
}

whole_attributes!(Whole, at, status = 409, message = "At {at}", retryable, header("x-a", "b"));

#[test]
fn fragments_are_read_like_plain_tokens() {
    use apifault::ApiError;

    assert_eq!(
        super::body(&Fragments::ByName { value: None }),
        r#"{"error":{"code":"F2","message":"Name None"}}"#,
    );
    let facts: Vec<_> =
        Fragments::catalog().iter().map(|e| (e.status().as_u16(), e.description())).collect();
    assert_eq!(facts, [(404, "One."), (502, "Two."), (410, "Three."), (409, "Whole")]);
    assert_eq!(Whole { at: "/a" }.message(), "At /a");
}
