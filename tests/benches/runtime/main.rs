//! apifault beside hand-written code and other crates. `docs/performance.md` has the method.

mod decoding;
mod facts;
mod harness;
mod layer;
mod responses;
mod scaling;

fn main() {
    let bench = harness::Bench::from_arguments();
    facts::run(&bench);
    responses::run(&bench);
    decoding::run(&bench);
    scaling::run(&bench);
    layer::run(&bench);
}
