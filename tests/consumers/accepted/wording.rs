//! Format strings and doc comments.

#![allow(missing_docs)]

use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400)]
#[rustfmt::skip]
pub enum Wording {
    #[api(message = "{{fixed}}")]
    Braces,
    #[api(message = "{{{0}}} \"{0:}>4}\" {0:<+05} {0:#06b} {0 :^3 } {0:e}\n")]
    Specs(u8),
    #[api(message = "{value:width$.precision$}|{value:8.1}|{value:?}")]
    Counts { value: f64, width: usize, precision: usize },
    #[api(message = "{} {:.*} {1:1$} {0:02x?}")]
    Positions(u8, usize, f64),
    /// Two lines
    ///   are one.
    ///
    /// This paragraph is for maintainers.
    Lines,
    /**
     * A block
     * with stars.
     *
     * Not this.
     */
    Starred,
    /** A plain
        block. */
    Block,
    #[doc = include_str!("included.md")]
    Included,
    #[allow(clippy::empty_docs)]
    #[doc = ""]
    #[doc(alias = "blank")]
    BlankDoc,
}

#[test]
fn messages_match_format() {
    assert_eq!(Wording::Braces.message(), "{fixed}");
    assert_eq!(Wording::Specs(7).message(), "{7} \"}}}7\" +0007 0b0111  7  7e0\n");
    assert!(super::body(&Wording::Specs(7)).contains(r#""{7} \"}}}7\" +0007 0b0111  7  7e0\n""#));
    let counts = Wording::Counts { value: 1.375, width: 6, precision: 3 };
    assert_eq!(counts.message(), " 1.375|     1.4|1.375");
    assert_eq!(Wording::Positions(10, 2, 0.5).message(), "10 0.50  2 0a");
}

#[test]
fn a_huge_width_is_capped() {
    let counts = Wording::Counts { value: 1.0, width: usize::MAX, precision: 0 };
    assert_eq!(counts.message().find('|'), Some(10_000));
}

#[test]
fn the_first_paragraph_of_any_doc_comment_is_the_message() {
    assert_eq!(Wording::Lines.message(), "Two lines are one.");
    assert_eq!(Wording::Starred.message(), "A block with stars.");
    assert_eq!(Wording::Block.message(), "A plain block.");
    assert_eq!(Wording::Included.message(), "Read from a file, on two lines.");
    assert_eq!(Wording::BlankDoc.message(), "Blank doc");
}

/// Sets all that a table and a row can have, so that neither needs its defaults.
#[derive(Debug, ApiError)]
#[api(
    body(code),
    code_format = "snake_case",
    docs_url = "https://e.example/{code}",
    domain = "e.example"
)]
#[api(status = 503, retry_after = "1s", message = "Busy with {0}.")]
pub struct Everything<T>(#[api(detail = "job")] pub T);
