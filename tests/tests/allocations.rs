//! Alone in its program: a layer anywhere in the process makes errors outside it cost more.

use allocation_counter::measure;
use apifault::client::Decoder;
use apifault::reqwest::ResponseExt;
use apifault::{ApiError, Reply};
use apifault_tests::in_small_chunks;

#[derive(Debug, ApiError)]
#[api(status = 404)]
enum Error {
    /// Nothing "here".
    Fixed,
    #[api(message = "No \"{0}\" in {1:>4}.")]
    Formatted(&'static str, u32),
    Detailed(#[api(detail = "ids")] [u32; 3]),
    #[api(transparent)]
    Nested(Box<Error>),
}

fn allocations<T>(work: impl Fn() -> T) -> u64 {
    // A catalog is built on first use.
    work();
    measure(|| drop(std::hint::black_box(work()))).count_total
}

#[test]
fn the_facts_of_an_error_cost_nothing() {
    let error = Error::Nested(Box::new(Error::Fixed));
    assert_eq!(
        allocations(|| (error.code(), error.status(), error.is_retryable(), error.message())),
        0
    );
}

#[test]
fn a_body_is_written_into_one_buffer() {
    let headers_alone = allocations(|| {
        http::HeaderMap::from_iter([(
            http::header::CONTENT_TYPE,
            http::HeaderValue::from_static("a"),
        )])
    });
    for error in [
        Error::Fixed,
        Error::Nested(Box::new(Error::Fixed)),
        Error::Formatted("cake", 7),
        Error::Detailed([1, 2, 3]),
    ] {
        // The buffer, and the count that lets `Bytes` share it.
        let for_the_body = allocations(|| Reply::new(&error).to_response()) - headers_alone;
        assert!(for_the_body <= 2, "{error:?}: {for_the_body}");
    }
}

#[test]
fn values_from_fields_grow_no_cache() {
    #[derive(Debug, ApiError)]
    #[api(status = 502, docs_url = "https://e.example/#{code}")]
    enum Passed {
        Whole(#[api(status)] u16, #[api(code, type)] String),
        Status(#[api(status)] u16),
    }

    let send = |number: u32| {
        let status = 400 + (number % 200) as u16;
        let response = Passed::Whole(status, format!("c{number}")).to_response();
        assert!(
            response.body().starts_with(format!(r#"{{"error":{{"code":"c{number}","#).as_bytes())
        );
        assert_eq!(Passed::Status(status).to_response().status(), status);
    };
    assert_eq!(measure(|| (0..100_000).for_each(send)).bytes_current, 0);
}

#[test]
fn decoding_a_large_body_takes_little_more_room_than_the_body() {
    use apifault::client::RemoteError;

    let filler = r#"{"a":0},"#.repeat(120_000);
    let typed = r#"{"@type":"google.rpc.ErrorInfo","reason":"R"}"#;
    for body in [
        format!(r#"{{"error":{{"details":[{filler}{typed}]}}}}"#),
        format!(r#"{{"error":{{"code":"R","provider_errors":[{filler}{{}}]}}}}"#),
        format!("<Error><Code>R</Code>{}</Error>", "<a>0</a>".repeat(120_000)),
    ] {
        let response = http::Response::builder().status(400).body(&body).unwrap();
        let used = measure(|| {
            let error = RemoteError::from_response(&response).unwrap();
            assert_eq!((error.code(), error.provider_errors().len() <= 1000), (Some("R"), true));
            error.details_as::<serde::de::IgnoredAny>().unwrap();
        });
        assert!(used.bytes_max < body.len() as u64 * 21 / 10, "{}", used.bytes_max);
    }
}

#[test]
fn looking_a_code_up_costs_nothing_even_in_a_type_without_an_enum_of_codes() {
    use apifault::catalog::{Code, HasCodes};

    #[derive(Debug, ApiError)]
    #[api(status = 404)]
    struct Fixed;

    #[derive(Debug, ApiError)]
    #[api(transparent, codes = OuterCode)]
    struct Outer(Either);

    #[derive(Debug, ApiError)]
    #[api(codes = EitherCode)]
    enum Either {
        #[api(transparent)]
        First(Error),
        #[api(transparent)]
        Second(Fixed),
    }

    let errors = [Outer(Either::First(Error::Detailed([0; 3]))), Outer(Either::Second(Fixed))];
    assert!(matches!(errors[1].as_code(), Some(OuterCode::Outer(EitherCode::Second(_)))));
    assert_eq!(allocations(|| errors.each_ref().map(HasCodes::as_code)), 0);
    assert_eq!(allocations(|| ["detailed", "unknown"].map(OuterCode::from_code)), 0);
}

/// Reading UTF-16 takes a copy, so the bytes that are allocated show how often a body is read.
#[test]
fn ten_times_the_xml_in_a_success_is_ten_times_the_work() {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
    for document in [
        "<Error><Code>Slow</Code><Message>PADDING</Message></Error>",
        "<!--PADDING--><Error><Code>Slow</Code><Message>Wait.</Message></Error>",
    ] {
        let [short, long] = [10_000, 100_000].map(|length| {
            let text = format!("\u{feff}{}", document.replace("PADDING", &"x".repeat(length)));
            let body: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let inspect = || {
                let read =
                    runtime.block_on(in_small_chunks(&body).inspect_for_api(&Decoder::new()));
                assert_eq!(read.unwrap_err().code(), Some("Slow"));
            };
            measure(inspect).bytes_total
        });
        assert!(long < 15 * short, "{short} bytes, and then {long}");
    }
}
