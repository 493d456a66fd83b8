//! apifault beside hand-written code and other crates. `docs/performance.md` has the method.

mod decoding;
mod facts;
mod harness;
mod layer;
mod responses;
mod scaling;

fn main() {
    // `cargo test --benches` runs this too, and then only the assertions matter.
    let bench = harness::Bench::new(std::env::args().any(|argument| argument == "--bench"));
    facts::run(&bench);
    responses::run(&bench);
    decoding::run(&bench);
    scaling::run(&bench);
    layer::run(&bench);
}
