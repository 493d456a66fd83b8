//! apifault beside hand-written code and other crates. `docs/performance.md` has the method.

mod decoding;
mod facts;
mod failures;
mod harness;
mod layer;
mod responses;
mod scaling;
mod service;

fn main() {
    let bench = harness::Bench::from_arguments();
    facts::run(&bench);
    responses::run(&bench);
    decoding::run(&bench);
    scaling::run(&bench);
    layer::run(&bench);
    failures::run(&bench);
    // Last, since it installs a subscriber for good.
    service::run(&bench);
}
