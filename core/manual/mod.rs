//! The manual. Start with the [`tutorial`]; each other page has one topic.
//!
//! This module exists only in the documentation.

// Of two definitions of a link the first wins, so `links.md` overrides a page's paths to files.
macro_rules! pages {
    ($($page:ident in $file:literal: $topic:literal)*) => {$(
        #[doc = concat!($topic, "\n\n", include_str!("links.md"))]
        #[doc = include_str!(concat!("../", $file))]
        pub mod $page {}
    )*};
}

pages! {
    architecture in "docs/architecture.md": "How it works."
    audit in "docs/audit.md": "Which of a service's answers its spec lacks."
    checks in "docs/checks.md": "What fails to compile, and when."
    clients in "docs/clients.md": "Retries and failover."
    comparison in "docs/comparison.md": "Other ways to do the job."
    decoding in "docs/decoding.md": "Reading any API's errors."
    envelopes in "docs/envelopes.md": "The shapes of a body, and the headers."
    examples in "docs/examples.md": "Services to run and call."
    generated_clients in "docs/generated_clients.md": "Typed errors and retries in TypeScript and Python."
    grpc in "docs/grpc.md": "The same errors from a tonic server, and in its clients."
    lock in "docs/lock.md": "A test that fails when a published code changes meaning."
    logs in "docs/logs.md": "The log event, its cause and location, the hook and spans."
    migration in "docs/migration.md": "Moving a service that already has callers."
    monitoring in "docs/monitoring.md": "Sentry, OpenTelemetry and Prometheus."
    openapi in "docs/openapi.md": "Specs for utoipa, aide and any other library."
    performance in "docs/performance.md": "Run time and build time."
    recipes in "docs/recipes.md": "Upstream failures, MCP and other frameworks."
    reference in "docs/reference.md": "A page of your codes, and TypeScript types."
    servers in "docs/servers.md": "The layer, request ids and streams."
    sets in "docs/sets.md": "The errors that each route can return."
    tutorial in "docs/tutorial.md": "A small service in ten minutes."
    validation in "docs/validation.md": "The field or parameter at fault."

    changelog in "CHANGELOG.md": "What to know before you upgrade."
    contributing in "CONTRIBUTING.md": "How to test, change and release apifault."
    security in "SECURITY.md": "What never reaches a response, and the limits on input."
}
