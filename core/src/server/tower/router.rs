//! What a router tells the layer, and how the versions of axum differ in that.

use http::Extensions;

/// How a version of axum writes its routes and its rejections.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    /// The names of a route's parameters, in order.
    pub(super) parameters_of: fn(&str) -> Vec<String>,
    /// Whether the rejection of a query or a form starts with the field's name.
    pub(super) names_the_field: bool,
}

/// Also that of a service which is not known to be axum's.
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
        let names = route.split('/').filter_map(|segment| Some(segment.split_once([':', '*'])?.1));
        names.map(str::to_owned).collect()
    },
    names_the_field: false,
};

/// The pattern that matched, and the dialect of a service whose responses have the body `B`.
///
/// A layer around a whole router, or on its fallback, is told no pattern.
#[cfg_attr(
    not(feature = "axum07"),
    allow(unused_variables, clippy::extra_unused_type_parameters, reason = "a feature uses each")
)]
pub(super) fn route_and_dialect<B>(request: &Extensions) -> (Option<&str>, Dialect) {
    #[cfg(feature = "axum")]
    if let Some(route) = request.get::<::axum::extract::MatchedPath>() {
        return (Some(route.as_str()), AXUM_0_8);
    }
    #[cfg(feature = "axum07")]
    {
        let route = request.get().map(::axum07::extract::MatchedPath::as_str);
        if route.is_some() || super::known_types::is_body_of_axum07::<B>() {
            return (route, AXUM_0_7);
        }
    }
    (None, AXUM_0_8)
}
