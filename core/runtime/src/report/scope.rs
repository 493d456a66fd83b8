//! All that is known around an error, and cannot be passed to it: a framework's conversion takes only the error.

use std::any::Any;
use std::cell::RefCell;
use std::mem::replace;
use std::panic::Location;
use std::sync::Arc;

/// A layer's request. Only the layer knows its type.
pub type Request = Arc<dyn Any + Send + Sync>;

/// What the current thread is in the middle of.
#[derive(Debug)]
pub struct Scope {
    /// The request whose handler is running.
    pub request: Option<Request>,
    /// The request whose response's body is being polled.
    pub streaming: Option<Request>,
    /// The place of the `Located` whose error is being converted.
    pub location: Option<&'static Location<'static>>,
}

thread_local! {
    static SCOPE: RefCell<Scope> =
        const { RefCell::new(Scope { request: None, streaming: None, location: None }) };
}

/// Reads or changes the scope. A thread that is ending has none.
pub fn access<T>(work: impl FnOnce(&mut Scope) -> Option<T>) -> Option<T> {
    SCOPE.try_with(|scope| work(&mut scope.borrow_mut())).ok()?
}

/// Runs `work` while a part of the scope holds `value`.
pub fn with<T, P: Fn(&mut Scope) -> &mut Option<T>, R>(
    part: P,
    value: Option<T>,
    work: impl FnOnce() -> R,
) -> R {
    struct Restore<T, P: Fn(&mut Scope) -> &mut Option<T>>(P, Option<T>);

    impl<T, P: Fn(&mut Scope) -> &mut Option<T>> Drop for Restore<T, P> {
        fn drop(&mut self) {
            access(|scope| replace(self.0(scope), self.1.take()));
        }
    }

    let before = access(|scope| replace(part(scope), value));
    let _restore = Restore(part, before);
    work()
}
