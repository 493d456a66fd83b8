//! Says what is wrong with a request in a caller's words, where a framework uses Rust's.

use crate::validation::serde_error::NOT_VALID;
use crate::validation::{Violation, Violations};

const WHOLE_NUMBER: &str = "must be a whole number";
const NUMBER: &str = "must be a number";
const BOOLEAN: &str = "must be true or false";
const CHARACTER: &str = "must be one character";
const OBJECT: &str = "must be an object";
const ARRAY: &str = "must be an array";
const CHOICE: &str = "must be one of the allowed values";

/// How serde and the frameworks name what a type takes. A name that ends in a space has more after it.
const EXPECTED: [(&[&str], &str); 17] = [
    (&["i64", "i128", "isize"], WHOLE_NUMBER),
    (&["u64", "u128", "usize"], "must be a whole number, 0 or more"),
    (&["u8"], "must be a whole number from 0 to 255"),
    (&["u16"], "must be a whole number from 0 to 65535"),
    (&["u32"], "must be a whole number from 0 to 4294967295"),
    (&["i8"], "must be a whole number from -128 to 127"),
    (&["i16"], "must be a whole number from -32768 to 32767"),
    (&["i32"], "must be a whole number from -2147483648 to 2147483647"),
    (&["a nonzero "], "must be a whole number in range, and not 0"),
    (&["f32", "f64"], NUMBER),
    (&["bool", "a boolean"], BOOLEAN),
    (&["char", "a character"], CHARACTER),
    (&["a string", "a borrowed string", "path string"], "must be a string"),
    (&["a sequence", "tuple struct ", "tuple variant "], ARRAY),
    (&["a map", "struct ", "internally tagged enum ", "adjacently tagged enum "], OBJECT),
    (&["enum ", "variant identifier", "variant of enum ", "string or map"], CHOICE),
    (&["unit", "unit struct ", "unit variant "], "must be null"),
];

/// serde's names for an array with a fixed length, which comes after them.
const FIXED_ARRAYS: [&str; 2] = ["a tuple of size ", "an array of length "];

/// How the standard library's parsers end their complaints about a parameter.
const PARSE_ERRORS: [(&str, &str); 10] = [
    ("invalid digit found in string", WHOLE_NUMBER),
    ("cannot parse integer from empty string", WHOLE_NUMBER),
    ("number too large to fit in target type", "is too large"),
    ("number too small to fit in target type", "is too small"),
    ("number would be zero for non-zero type", "must not be 0"),
    ("invalid float literal", NUMBER),
    ("cannot parse float from empty string", NUMBER),
    ("provided string was not `true` or `false`", BOOLEAN),
    ("cannot parse char from empty string", CHARACTER),
    ("too many characters in string", CHARACTER),
];

/// serde's complaints about a parameter's name.
const NAME_ERRORS: [(&str, &str); 3] = [
    ("missing field `", "is required"),
    ("duplicate field `", "is given twice"),
    ("unknown field `", "is not known"),
];

pub(super) fn of_violations(violations: &Violations) -> Violations {
    let plain = |violation: &Violation| match violation.message().strip_prefix("expected ") {
        Some(expected) => {
            let message = of_expected(expected).unwrap_or_else(|| NOT_VALID.to_owned());
            Violation::new(violation.pointer().clone(), violation.code(), message)
        }
        None => violation.clone(),
    };
    violations.as_slice().iter().map(plain).collect()
}

/// `text` is the framework's. It has the rejected value in the middle, so its end is read first.
pub(super) fn of_a_parameter(text: &str) -> String {
    let by_parser = || PARSE_ERRORS.iter().find(|(ending, _)| text.ends_with(ending));
    let by_name = || NAME_ERRORS.iter().find(|(words, _)| text.contains(words));
    let by_type = || of_a_type(text.rsplit_once(" to a ")?.1.trim_matches('`'));
    (by_type().or_else(|| by_parser().or_else(by_name).map(|(_, plain)| *plain)))
        .map(str::to_owned)
        .or_else(|| of_expected(text.rsplit_once(", expected ")?.1))
        .unwrap_or_else(|| NOT_VALID.to_owned())
}

fn of_expected(expected: &str) -> Option<String> {
    if let Some(length) = FIXED_ARRAYS.iter().find_map(|start| expected.strip_prefix(start)) {
        return Some(format!("{ARRAY} of length {length}"));
    }
    // An enum's values, or a type's own description, such as "a date".
    let is_plain = ["`", "one of ", "a ", "an "].iter().any(|start| expected.starts_with(start));
    (of_a_type(expected).map(str::to_owned))
        .or_else(|| is_plain.then(|| format!("must be {expected}")))
}

fn of_a_type(name: &str) -> Option<&'static str> {
    let is_it = |known: &&str| name == *known || known.ends_with(' ') && name.starts_with(known);
    EXPECTED.iter().find(|(names, _)| names.iter().any(is_it)).map(|(_, plain)| *plain)
}
