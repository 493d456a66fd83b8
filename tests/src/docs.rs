//! Runs the Rust samples of the manual as doctests.

macro_rules! pages {
    ($($page:ident)*) => {$(
        #[doc = include_str!(concat!("../../docs/", stringify!($page), ".md"))]
        mod $page {}
    )*};
}

pages!(architecture attributes checks clients comparison envelopes examples lock performance reference servers);
