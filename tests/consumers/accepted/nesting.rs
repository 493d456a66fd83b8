//! `transparent` through pointers, aliases and cycles.

#![allow(missing_docs)]

use std::sync::Arc;

use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 401)]
pub struct InBox;

#[derive(Debug, ApiError)]
#[api(status = 402)]
pub struct InArc;

#[derive(Debug, ApiError)]
#[api(status = 403, message = "Hello, {0}.")]
pub struct Erased(pub &'static str);

pub type Aliased = Box<InBox>;

#[derive(Debug, ApiError)]
#[api(codes = PointersCode)]
pub enum Pointers {
    #[api(transparent)]
    Boxed(Aliased),
    #[api(transparent)]
    Shared(Arc<InArc>),
    #[api(transparent)]
    Dynamic(Box<dyn ApiError + Send + Sync>),
    WithContext {
        #[api(transparent)]
        inner: Box<Self>,
        context: String,
    },
    #[api(transparent)]
    SameTypeAgain(InBox),
}

#[derive(Debug, ApiError)]
pub enum Ping {
    #[api(status = 400)]
    Left,
    #[api(transparent)]
    Pong(Box<Pong>),
    #[api(transparent)]
    Shared(Arc<Pong>),
}

#[derive(Debug, ApiError)]
pub enum Pong {
    #[api(status = 409)]
    Right,
    #[api(transparent)]
    Ping(Box<Ping>),
    #[api(transparent)]
    Own(Box<Pong>),
}

#[derive(Debug, ApiError)]
#[api(status = 400)]
struct Private;

#[derive(Debug, ApiError)]
#[api(transparent)]
pub struct Public(Private);

#[test]
fn pointers_forward_everything() {
    let error = Pointers::Dynamic(Box::new(Erased("you")));
    let error = Pointers::WithContext { inner: Box::new(error), context: String::new() };
    assert_eq!(super::body(&error), super::body(&Erased("you")));
    assert_eq!(Pointers::Shared(Arc::new(InArc)).status(), 402);
    assert_eq!(super::codes::<Pointers>(), ["in_box", "in_arc"]);
    assert_eq!(Public(Private).code(), "private");
}

#[test]
fn types_may_contain_each_other() {
    assert_eq!(Ping::Pong(Box::new(Pong::Ping(Box::new(Ping::Left)))).code(), "left");
    assert_eq!(super::codes::<Ping>(), ["left", "right"]);
    assert_eq!(super::codes::<Pong>(), ["right", "left"]);
}
