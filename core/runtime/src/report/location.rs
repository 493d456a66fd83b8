//! Tells the log where an error was raised, through a conversion that takes only the error.

use std::cell::Cell;
use std::panic::Location;

thread_local! {
    static BEING_SENT: Cell<Option<&'static Location<'static>>> = const { Cell::new(None) };
}

/// The place of the `Located` whose error is being turned into a response.
#[cfg(feature = "tracing")]
pub(super) fn location_being_sent() -> Option<&'static Location<'static>> {
    BEING_SENT.get()
}

/// Runs `send`. An error that is logged meanwhile, and knows no place itself, has `location`.
pub fn sending_from<R>(
    location: Option<&'static Location<'static>>,
    send: impl FnOnce() -> R,
) -> R {
    struct Restore(Option<&'static Location<'static>>);

    impl Drop for Restore {
        fn drop(&mut self) {
            BEING_SENT.set(self.0);
        }
    }

    let _restore = Restore(BEING_SENT.replace(location));
    send()
}
