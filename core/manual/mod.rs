//! The manual: one topic a page. It exists only in the documentation.

// Of two definitions of a link the first wins, so `links.md` overrides a page's paths to files.
macro_rules! pages {
    ($($page:ident: $topic:literal)*) => {$(
        #[doc = concat!($topic, "\n\n", include_str!("links.md"))]
        #[doc = include_str!(concat!("../docs/", stringify!($page), ".md"))]
        pub mod $page {}
    )*};
}

pages! {
    architecture: "How it works."
    attributes: "Every key of `#[api(...)]`."
    checks: "What fails to compile, and when."
    clients: "Retries and failover."
    comparison: "Other ways to do the job."
    decoding: "Reading any API's errors."
    envelopes: "The shapes of a body, and the headers."
    examples: "Services to run and call."
    grpc: "The same errors from a tonic server, and in its clients."
    lock: "A test that fails when a published code changes meaning."
    logs: "The log event, its cause and location, the hook and spans."
    migration: "Moving a service that already has callers."
    monitoring: "Sentry, OpenTelemetry and Prometheus."
    openapi: "Specs for utoipa, aide and any other library."
    performance: "Run time and build time."
    recipes: "Other frameworks, and older versions of libraries."
    reference: "Pages and typed details from the catalog."
    servers: "The layer, request ids and streams."
    testing: "How it is tested."
    typescript: "Types for a web client."
    validation: "The field or parameter at fault."
}
