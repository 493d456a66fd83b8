//! Checks that a set has the `Display` and `Error` of its enum, which it lacks if they are hand-written.

use std::error::Error;
use std::fmt::Display;
use std::marker::PhantomData;

/// Of the three `impls` methods, Rust picks the first that applies to `T`.
pub struct Whole<T>(PhantomData<T>);

impl<T: Error> Whole<T> {
    pub fn impls(self) -> Both {
        Both
    }
}

pub trait WithDisplay: Sized {
    fn impls(self) -> OnlyDisplay {
        OnlyDisplay
    }
}

impl<T: Display> WithDisplay for Whole<T> {}

pub trait WithNeither {
    fn impls(&self) -> Neither {
        Neither
    }
}

impl<T> WithNeither for Whole<T> {}

pub struct Both;
pub struct OnlyDisplay;
pub struct Neither;

impl Both {
    pub fn are_in<Set: SetWithError>(&self) {}
}

impl OnlyDisplay {
    pub fn are_in<Set: SetWithDisplay>(&self) {}
}

impl Neither {
    pub fn are_in<Set>(&self) {}
}

#[diagnostic::on_unimplemented(
    message = "the set `{Self}` cannot share its enum's hand-written `Display` and `Error`",
    label = "derive them for the enum, with thiserror for example, or write them for this set too"
)]
pub trait SetWithError {}

#[diagnostic::do_not_recommend]
impl<T: Error> SetWithError for T {}

#[diagnostic::on_unimplemented(
    message = "the set `{Self}` cannot share its enum's hand-written `Display`",
    label = "derive it for the enum, with thiserror for example, or write it for this set too"
)]
pub trait SetWithDisplay {}

#[diagnostic::do_not_recommend]
impl<T: Display> SetWithDisplay for T {}
