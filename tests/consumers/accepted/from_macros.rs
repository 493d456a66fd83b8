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

/// More variants than the derive puts in one function.
macro_rules! many {
    ($($variant:ident)*) => {
        #[derive(Debug, apifault::ApiError)]
        #[api(status = 400)]
        pub enum Many<T> {
            Plain,
            $(
                #[api(message = "Is {0}", header("x-fixed", "1"))]
                $variant(#[api(detail = "n", header = "x-n")] T, #[api(retryable)] bool),
            )*
        }

        #[cfg(test)]
        fn many() -> Vec<Many<u8>> {
            vec![$(Many::$variant(7, true)),*]
        }
    };
}

many!(
    V0 V1 V2 V3 V4 V5 V6 V7 V8 V9 V10 V11 V12 V13 V14 V15 V16
    V17 V18 V19 V20 V21 V22 V23 V24 V25 V26 V27 V28 V29 V30 V31 V32 V33
    V34 V35 V36 V37 V38 V39 V40 V41 V42 V43 V44 V45 V46 V47 V48 V49 V50
    V51 V52 V53 V54 V55 V56 V57 V58 V59 V60 V61 V62 V63 V64 V65 V66 V67
    V68 V69 V70 V71 V72 V73 V74 V75 V76 V77 V78 V79 V80 V81 V82 V83 V84
    V85 V86 V87 V88 V89 V90 V91 V92 V93 V94 V95 V96 V97 V98 V99 V100 V101
    V102 V103 V104 V105 V106 V107 V108 V109 V110 V111 V112 V113 V114 V115 V116 V117 V118
    V119 V120 V121 V122 V123 V124 V125 V126 V127 V128 V129
);

#[test]
fn every_variant_of_a_long_enum_keeps_its_roles() {
    use apifault::ApiError;

    for error in many() {
        assert!(super::body(&error).ends_with(r#""Is 7","retryable":true,"details":{"n":7}}}"#));
        assert_eq!(error.to_response().headers().len(), 4);
    }
    assert_eq!(Many::<u8>::Plain.message(), "Plain");
}
