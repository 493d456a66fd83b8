//! Runs the Rust samples of the manual as doctests. `tests/recipes` runs those of `recipes.md`
//! and `monitoring.md`, and `scripts/check_tutorial.py` those of the tutorial.

macro_rules! pages {
    ($($page:ident)*) => {$(
        #[doc = include_str!(concat!("../../docs/", stringify!($page), ".md"))]
        mod $page {}
    )*};
}

pages!(architecture attributes audit checks clients comparison decoding envelopes examples generated_clients grpc lock logs migration openapi performance reference servers sets validation);
