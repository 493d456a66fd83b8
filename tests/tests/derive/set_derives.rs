//! What compiles without a set keeps its meaning with one.

use apifault::ApiError;
use apifault::contract::Contract;
use apifault::http::StatusCode;
use serde_json::json;

#[derive(Debug)]
struct Answer {
    status: u16,
    reason: String,
    seats: (u8, (f32, &'static str)),
    r#type: &'static str,
}

fn answer(status: u16) -> Answer {
    Answer { status, reason: "Full.".to_owned(), seats: (2, (0.5, "aisle")), r#type: "hard" }
}

impl Answer {
    fn status(&self) -> StatusCode {
        StatusCode::from_u16(self.status).unwrap()
    }

    fn is_temporary(&self) -> bool {
        self.status == 503
    }
}

#[apifault::sets(BookError(Refused, Relayed, Again, Hidden))]
#[derive(Debug, ApiError)]
#[api(status = 502)]
enum Booking {
    #[api(
        message = "{answer.reason} {answer.seats.0:>2} {answer.seats.1.0:.2} {answer.seats.1.1:?} {answer.type}"
    )]
    Refused { answer: Answer },
    Relayed(
        #[api(status_with = Answer::status, retryable_if = Answer::is_temporary)] Answer,
        #[api(code_with = str::trim, message_with = str::to_uppercase)] String,
    ),
    #[api(same_as = Relayed, message = "{0.reason}")]
    Again(#[api(retryable_if = Answer::is_temporary)] Answer),
    #[api(public_as = Relayed)]
    Hidden,
}

#[test]
fn a_message_names_a_field_of_a_field() {
    assert_eq!(
        BookError::Refused { answer: answer(400) }.message(),
        r#"Full.  2 0.50 "aisle" hard"#
    );
}

#[test]
fn a_function_of_a_field_works_in_the_enum_and_in_its_sets() {
    let facts = |error: &dyn ApiError| {
        format!(
            "{} {} {:?} {}",
            error.status().as_u16(),
            error.code(),
            error.message(),
            error.is_retryable()
        )
    };
    let cases = [
        (BookError::Relayed(answer(503), " later".to_owned()), r#"503 later " LATER" true"#),
        (BookError::Relayed(answer(409), "never".to_owned()), r#"409 never "NEVER" false"#),
        (BookError::Again(answer(503)), r#"502 relayed "Full." true"#),
        (BookError::Hidden, r#"502 relayed "Relayed" false"#),
    ];
    for (error, expected) in cases {
        assert_eq!(facts(&error), expected);
        assert_eq!(facts(&Booking::from(error)), expected);
    }
    assert!(BookError::catalog().get("relayed").unwrap().is_varying());
}

#[test]
fn a_set_describes_a_shared_code_in_the_words_of_its_own_variant() {
    #[apifault::sets(Orders(OrderGone), People(NoUser, NoItem))]
    #[derive(Debug, ApiError)]
    enum Whole {
        /// The item is gone.
        #[api(code = "not_found", status = 404)]
        NoItem(#[api(detail = "id")] u8),
        /// No such order.
        #[api(same_as = NoItem)]
        OrderGone,
        #[api(same_as = NoItem, message = "No such user.")]
        NoUser,
    }

    assert_eq!(Whole::catalog().get("not_found").unwrap().description(), "The item is gone.");
    let finishes: [fn(&mut serde_json::Value); 2] = [
        |spec| {
            apifault::openapi::apply(
                spec,
                &Contract::builder("").errors::<Whole>().build().unwrap(),
            )
            .unwrap()
        },
        |spec| apifault::openapi::share(spec, &Whole::catalog()).unwrap(),
    ];
    for finish in finishes {
        let mut spec = json!({ "paths": { "/": { "get": {}, "put": {} } } });
        apifault::openapi::add_to_operation(&mut spec["paths"]["/"]["get"], &Orders::catalog())
            .unwrap();
        apifault::openapi::add_to_operation(&mut spec["paths"]["/"]["put"], &People::catalog())
            .unwrap();
        finish(&mut spec);
        let [orders, people] =
            ["get", "put"].map(|method| &spec["paths"]["/"][method]["responses"]["404"]);
        assert_eq!(orders["description"], "- `not_found`: No such order.");
        assert_eq!(
            people["description"],
            "- `not_found`: The item is gone.\n- `not_found`: No such user."
        );

        let media = &orders["content"]["application/json"];
        assert_eq!(media["schema"], people["content"]["application/json"]["schema"]);
        let example =
            spec.pointer(&media["examples"]["not_found"]["$ref"].as_str().unwrap()[1..]).unwrap();
        assert_eq!(example["value"]["error"]["message"], "No such order.");
    }
}

#[derive(serde::Serialize)]
struct Stored(String);

impl<E: ApiError> From<E> for Stored {
    fn from(error: E) -> Self {
        Self(error.code().to_owned())
    }
}

#[test]
fn without_keeps_a_derive_and_its_attributes_off_the_sets() {
    #[apifault::sets(Bare(Closed), without = [Serialize, serde])]
    #[derive(Debug, Clone, serde::Serialize, ApiError)]
    #[serde(into = "u8")]
    #[api(status = 409)]
    enum Numbered {
        #[serde(rename = "shut")]
        Closed,
    }

    impl From<Numbered> for u8 {
        fn from(_: Numbered) -> Self {
            7
        }
    }

    #[apifault::sets(Converted(Closed))]
    #[derive(Debug, Clone, serde::Serialize, ApiError)]
    #[serde(into = "Stored", rename = "Other")]
    #[api(status = 409)]
    enum ForAnyError {
        Closed,
    }

    assert_eq!(json!(Numbered::from(Bare::Closed.clone())), 7);
    assert_eq!(
        json!([json!(Converted::Closed), json!(ForAnyError::Closed)]),
        json!(["closed", "closed"])
    );
}

#[test]
fn another_derive_sees_the_type_in_serdes_into() {
    #[apifault::sets(Closing(Closed))]
    #[derive(Debug, Clone, serde::Serialize, schemars1::JsonSchema, ApiError)]
    #[schemars(crate = "schemars1")]
    #[serde(into = "bool")]
    #[api(status = 409)]
    enum Door {
        Closed,
    }

    impl From<Door> for bool {
        fn from(_: Door) -> Self {
            false
        }
    }

    impl From<Closing> for bool {
        fn from(error: Closing) -> Self {
            Door::from(error).into()
        }
    }

    let generator = schemars1::generate::SchemaSettings::default().for_serialize().into_generator();
    assert_eq!(json!(generator.into_root_schema_for::<Closing>())["type"], "boolean");
    assert_eq!(json!(Closing::Closed), false);
}

#[test]
fn displaydocs_prefix_is_the_enums() {
    #[apifault::sets(
        /// What ordering can end in.
        OrderError(SoldOut),
    )]
    /// the shop failed
    #[derive(Debug, displaydoc::Display, ApiError)]
    #[prefix_enum_doc_attributes]
    #[api(status = 409, expose)]
    enum Shop {
        /// sold out
        SoldOut,
    }

    assert_eq!(
        [OrderError::SoldOut.message(), Shop::SoldOut.message()],
        ["the shop failed: sold out"; 2]
    );
}

#[derive(Debug)]
struct Sku(u64);

mod inner {
    #[apifault::sets(FindError(NoItem, Unreadable))]
    #[derive(Debug, snafu::Snafu, apifault::ApiError)]
    #[snafu(visibility(pub(super)))]
    #[api(status = 404)]
    pub(super) enum Shop {
        NoItem {
            /// Not that of [`Self::SoldOut`].
            near: Vec<super::Sku>,
            answer: Option<super::super::set_derives::Answer>,
        },
        #[snafu(visibility(pub(crate)))]
        Unreadable {
            #[snafu(source(from(super::Io, Box::new)))]
            source: Box<super::Io>,
        },
        SoldOut,
    }

    #[apifault::sets(PayError(Declined))]
    #[derive(Debug, snafu::Snafu, apifault::ApiError)]
    #[api(status = 402)]
    pub(super) enum Till {
        #[snafu(visibility(pub(super)))]
        Declined,
    }
}

type Io = std::io::Error;

#[test]
fn snafus_paths_and_visibility_are_those_of_the_enums_module() {
    let error = inner::find_error::NoItemSnafu { near: vec![Sku(7)], answer: None }.build();
    assert!(matches!(inner::Shop::from(error), inner::Shop::NoItem { near, .. } if near[0].0 == 7));
    assert_eq!(inner::SoldOutSnafu.build().code(), "sold_out");
    assert_eq!(inner::pay_error::DeclinedSnafu.build().code(), "declined");
}
