//! The name of each code's Python class.
//!
//! A plain name has only letters and digits, so what is added after an underscore cannot collide
//! with one. A name depends only on the codes before it in the catalog.

use std::collections::{BTreeMap, HashSet};

use apifault_runtime::catalog::Entry;

/// What `client.py` exports. A name that is added here renames a user's class.
const OWN: &str = "AsyncRetryTransport Budget Clock RateLimitInfo RequestTimeout ResponseError RetryAdapter \
    RetryError RetryEvent RetryPolicy RetryTransport StopReason";

/// What `client.py` has gained since. Here a code keeps the name, and ours gets the underscore.
const LATER: [&str; 2] = ["RetryClient", "AsyncRetryClient"];

/// Python's built-in names and keywords that start with a capital.
const BUILT_IN: &str = "ArithmeticError AssertionError AttributeError BaseException \
    BaseExceptionGroup BlockingIOError BrokenPipeError BufferError BytesWarning \
    ChildProcessError ConnectionAbortedError ConnectionError \
    ConnectionRefusedError ConnectionResetError DeprecationWarning EOFError \
    Ellipsis EncodingWarning EnvironmentError Exception ExceptionGroup False \
    FileExistsError FileNotFoundError FloatingPointError FutureWarning \
    GeneratorExit IOError ImportCycleError ImportError ImportWarning \
    IndentationError IndexError InterruptedError IsADirectoryError KeyError \
    KeyboardInterrupt LookupError MemoryError ModuleNotFoundError NameError None \
    NotADirectoryError NotImplemented NotImplementedError OSError OverflowError \
    PendingDeprecationWarning PermissionError ProcessLookupError \
    PythonFinalizationError RecursionError ReferenceError ResourceWarning \
    RuntimeError RuntimeWarning StopAsyncIteration StopIteration SyntaxError \
    SyntaxWarning SystemError SystemExit TabError TimeoutError True TypeError \
    UnboundLocalError UnicodeDecodeError UnicodeEncodeError UnicodeError \
    UnicodeTranslateError UnicodeWarning UserWarning ValueError Warning \
    WindowsError ZeroDivisionError";

#[derive(Default)]
pub(super) struct ClassNames(HashSet<String>);

impl ClassNames {
    /// Call it for each entry in the catalog's order.
    pub(super) fn next(&mut self, entry: &Entry) -> String {
        let mut name = pascal_case(entry.error_type());
        if !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
            name.insert_str(0, "Code");
        }
        if !self.0.insert(name.clone()) {
            return format!("{name}_{}", escaped(entry.code()));
        }
        let is_reserved =
            OWN.split(' ').chain(BUILT_IN.split(' ')).any(|reserved| reserved == name);
        if is_reserved { name + "_" } else { name }
    }

    /// `logic`, with another name for each of its classes whose name a code has.
    pub(super) fn making_room_in(&self, logic: &str) -> String {
        LATER.iter().filter(|name| self.0.contains(**name)).fold(logic.to_owned(), |logic, name| {
            logic.replace(&format!("class {name}("), &format!("class {name}_("))
        })
    }
}

/// How a new file's classes would mislead a program that was written for the old file.
pub(crate) fn moved_classes(old: &str, new: &str) -> Vec<String> {
    let (old, new) = (classes_in(old), classes_in(new));
    let moved = old.into_iter().filter_map(|(code, name)| {
        let heir = new.iter().find(|(other, its)| **its == name && **other != code);
        match (heir, new.get(code)) {
            (Some((other, _)), _) => Some(format!("`{name}` was {code} and is now {other}")),
            (None, Some(now)) if *now != name => Some(format!("`{name}` is now `{now}`")),
            _ => None,
        }
    });
    moved.collect()
}

/// The name of each code's class, from the table in a generated file. A code keeps its quotes.
fn classes_in(python: &str) -> BTreeMap<&str, &str> {
    let rows = python.lines().filter_map(|line| line.trim().split_once(": _Code("));
    rows.filter_map(|(code, rest)| Some((code, rest.split_once(',')?.0))).collect()
}

fn pascal_case(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let capitalized = words.map(|word| {
        let (first, rest) = word.split_at(1);
        let is_all_capitals = !rest.contains(|c: char| c.is_ascii_lowercase());
        first.to_ascii_uppercase()
            + &if is_all_capitals { rest.to_ascii_lowercase() } else { rest.to_owned() }
    });
    capitalized.collect()
}

/// No two codes give the same text: a byte that is no letter or digit is written as its number.
fn escaped(code: &str) -> String {
    let escape = |byte: u8| match byte.is_ascii_alphanumeric() {
        true => char::from(byte).to_string(),
        false => format!("_{byte:02x}"),
    };
    code.bytes().map(escape).collect()
}
