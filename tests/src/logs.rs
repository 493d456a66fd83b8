//! Keeps apifault's `tracing` events of the whole test program.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::{Mutex, Once};

use tracing::field::{Field, Visit};
use tracing::{Event, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

/// An event's fields, and its `level`.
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

struct Recorder;

impl<S: Subscriber> Layer<S> for Recorder {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let mut fields = Visitor(Fields::from([("level", event.metadata().level().to_string())]));
        event.record(&mut fields);
        EVENTS.lock().unwrap().push(fields.0);
    }
}

struct Visitor(Fields);

impl Visit for Visitor {
    fn record_debug(&mut self, field: &Field, value: &dyn Debug) {
        self.0.insert(field.name(), format!("{value:?}"));
    }

    fn record_str(&mut self, field: &Field, value: &str) {
        self.0.insert(field.name(), value.to_owned());
    }
}
