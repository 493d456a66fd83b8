//! apifault beside hand-written code and other crates. `docs/performance.md` has the method.

mod decoding;
mod facts;
mod failures;
mod harness;
mod ids;
mod layer;
mod responses;
mod scaling;
mod service;
mod sockets;

fn main() {
    let bench = harness::Bench::from_arguments();
    facts::run(&bench);
    responses::run(&bench);
    decoding::run(&bench);
    scaling::run(&bench);
    layer::run(&bench);
    failures::run(&bench);
    // The cases from here on write a log.
    tracing_subscriber::fmt().json().with_writer(std::io::sink).init();
    service::run(&bench);
    sockets::run(&bench);
}
