//! Keeps apifault's `tracing` events of the whole test program.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::Debug;
use std::sync::{Mutex, Once};

use tracing::field::{Field, Visit};
use tracing::{Event, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

/// An event's fields, with its `level` and `target`.
pub type Fields = BTreeMap<&'static str, String>;

static EVENTS: Mutex<Vec<Fields>> = Mutex::new(Vec::new());

pub fn start() {
    static START: Once = Once::new();
    START.call_once(|| {
        let ours = Targets::new().with_target("apifault", tracing::Level::TRACE);
        let subscriber = tracing_subscriber::registry().with(Recorder.with_filter(ours));
        tracing::subscriber::set_global_default(subscriber).unwrap();
        // Another test may have reached a call site just before there was a subscriber.
        tracing::callsite::rebuild_interest_cache();
    });
}

pub fn all() -> Vec<Fields> {
    EVENTS.lock().unwrap().clone()
}

/// The one event whose `field` is `value`.
#[track_caller]
pub fn only(field: &str, value: &str) -> Fields {
    let matches = |event: &&Fields| event.get(field).is_some_and(|found| found == value);
    let mut events: Vec<_> = EVENTS.lock().unwrap().iter().filter(matches).cloned().collect();
    assert_eq!(events.len(), 1, "events with {field} = {value}: {events:?}");
    events.remove(0)
}

/// As [`only`], for an event that another task has yet to write.
pub async fn soon(field: &str, value: &str) -> Fields {
    for _ in 0..3000 {
        if all().iter().any(|event| event.get(field).is_some_and(|found| found == value)) {
            break;
        }
        tokio::time::sleep(std::time::Duration::from_millis(10)).await;
    }
    only(field, value)
}

struct Recorder;

impl<S: Subscriber> Layer<S> for Recorder {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let (level, target) = (event.metadata().level(), event.metadata().target());
        let mut fields =
            Visitor(Fields::from([("level", level.to_string()), ("target", target.into())]));
        event.record(&mut fields);
        EVENTS.lock().unwrap().push(fields.0);
    }
}

struct Visitor(Fields);

impl Visit for Visitor {
    fn record_debug(&mut self, field: &Field, value: &dyn Debug) {
        self.0.insert(field.name(), format!("{value:?}"));
    }

    /// Also keeps each link of the chain, as `Debug` shows it, under `exception`.
    fn record_error(&mut self, field: &Field, error: &(dyn Error + 'static)) {
        let chain = std::iter::successors(Some(error), |&error| error.source());
        let links: Vec<_> = chain.map(|link| format!("{link:?}")).collect();
        self.0.extend([(field.name(), error.to_string()), ("exception", links.join(" < "))]);
    }

    fn record_str(&mut self, field: &Field, value: &str) {
        self.0.insert(field.name(), value.to_owned());
    }
}
