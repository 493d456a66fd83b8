//! What a router tells the layer, and how the versions of axum differ in that.

use http::{Extensions, Uri};

use crate::server::layer::request::Route;

/// How a version of axum writes its routes and its rejections.
pub(crate) struct Dialect {
    /// The names of a route's parameters, in order.
    pub(super) parameters_of: fn(&str) -> Vec<String>,
    /// Whether the rejection of a query or a form starts with the field's name.
    pub(super) names_the_field: bool,
}

/// A service whose version cannot be told is read in this way too.
const AXUM_0_8: Dialect = Dialect {
    parameters_of: |route| {
        let route = route.replace("{{", "");
        let names = route.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0));
        names.map(|name| name.trim_start_matches('*').to_owned()).collect()
    },
    names_the_field: true,
};

#[cfg(feature = "axum07")]
const AXUM_0_7: Dialect = Dialect {
    parameters_of: |route| {
        // Braces are those of a newer router around this one.
        let segments = route.split('/').filter(|segment| !segment.contains('{'));
        let names = segments.filter_map(|segment| Some(segment.split_once([':', '*'])?.1));
        names.map(str::to_owned).collect()
    },
    names_the_field: false,
};

/// The pattern that matched, and the dialect of a service with these request and response bodies.
///
/// A layer around a whole router, or on its fallback, is told no pattern, so the bodies tell the
/// version. When a 0.7 router is mounted in a 0.8 one, the request has a pattern from each.
#[cfg_attr(
    not(feature = "axum07"),
    allow(unused_variables, clippy::extra_unused_type_parameters, reason = "a feature uses each")
)]
pub(crate) fn route_and_dialect<In, Out>(
    request: &Extensions,
) -> (Option<Route>, &'static Dialect) {
    #[cfg(feature = "axum")]
    let route = request.get().cloned().map(Route::Axum);
    #[cfg(not(feature = "axum"))]
    let route = None;
    #[cfg(feature = "axum07")]
    {
        use super::known_types::is_body_of_axum07;

        let older_route = request.get().cloned().map(Route::Axum07);
        let request_is_older = older_route.is_some() || is_body_of_axum07::<In>();
        if is_body_of_axum07::<Out>() || (request_is_older && route.is_none()) {
            return (older_route.or(route), &AXUM_0_7);
        }
    }
    (route, &AXUM_0_8)
}

/// The URI before a nested router took its prefix off, which may hold parameters too.
#[cfg_attr(
    not(any(feature = "axum", feature = "axum07")),
    expect(unused_variables, reason = "no router tells it")
)]
pub(crate) fn original_uri(request: &Extensions) -> Option<&Uri> {
    #[cfg(feature = "axum07")]
    if let Some(::axum07::extract::OriginalUri(uri)) = request.get() {
        return Some(uri);
    }
    #[cfg(feature = "axum")]
    if let Some(::axum::extract::OriginalUri(uri)) = request.get() {
        return Some(uri);
    }
    None
}
