//! What a layer would send for each failure that a framework really produces, for a contract.

use std::ptr;

use apifault_contract::interop::{Answer, HeaderSettings, LayerTerms, Occurs};
use apifault_runtime::catalog::Entry;
use apifault_runtime::interop::catalog::{InspectCatalog, InspectEntry};
use apifault_runtime::interop::send::Resolved;
use apifault_runtime::{ApiError, Catalog, Pointer};
use http::StatusCode;

use super::codes::HttpError;
use super::head::RetryHeaders;
use super::{Blame, ErrorLayer, Failure, Place, RawFailure};
use crate::server::declared_code::declared_code;

/// The part of a request that a failure names.
#[derive(Clone, Copy)]
enum Names {
    Nothing,
    AField,
    AParameter(Place),
}

/// Each kind of failure: its status, its name in a lock file, the routes that can have it, and what it names.
///
/// Those of both frameworks are here whichever feature is on, so that a lock file does not depend on the features.
const FAILURES: [(StatusCode, &str, Occurs, Names); 15] = {
    use Names::{AField, AParameter, Nothing};
    use Occurs::{Anywhere, OffTheRoutes, WithABody, WithAParameter, WithAParsedBody};
    [
        (StatusCode::BAD_REQUEST, "body", WithABody, Nothing),
        // actix-web's. axum answers with a 422.
        (StatusCode::BAD_REQUEST, "field", WithAParsedBody, AField),
        (StatusCode::BAD_REQUEST, "header", WithAParameter("header"), Nothing),
        (StatusCode::BAD_REQUEST, "path", WithAParameter("path"), AParameter(Place::Path)),
        (StatusCode::BAD_REQUEST, "query", WithAParameter("query"), AParameter(Place::Query)),
        // actix-web's. axum answers with a 400.
        (StatusCode::NOT_FOUND, "path", WithAParameter("path"), AParameter(Place::Path)),
        (StatusCode::NOT_FOUND, "route", OffTheRoutes, Nothing),
        (StatusCode::METHOD_NOT_ALLOWED, "method", OffTheRoutes, Nothing),
        // tower-http's, which few services have.
        (StatusCode::REQUEST_TIMEOUT, "timeout", OffTheRoutes, Nothing),
        (StatusCode::PAYLOAD_TOO_LARGE, "body", WithABody, Nothing),
        (StatusCode::UNSUPPORTED_MEDIA_TYPE, "body", WithABody, Nothing),
        (StatusCode::UNPROCESSABLE_ENTITY, "field", WithAParsedBody, AField),
        (StatusCode::INTERNAL_SERVER_ERROR, "fault", Anywhere, Nothing),
        (StatusCode::SERVICE_UNAVAILABLE, "overload", Anywhere, Nothing),
        (StatusCode::GATEWAY_TIMEOUT, "timeout", Anywhere, Nothing),
    ]
};

/// What a middleware often answers without a body of its own. A contract has these only if the mapper takes them.
const OF_A_MIDDLEWARE: [StatusCode; 3] =
    [StatusCode::UNAUTHORIZED, StatusCode::FORBIDDEN, StatusCode::TOO_MANY_REQUESTS];

/// One of serde's for each code that a violation can have, and one in a type's own words.
const COMPLAINTS: [&str; 7] = [
    "missing field `sample`",
    "unknown field `sample`",
    "duplicate field `sample`",
    "invalid type: null, expected a string",
    "invalid value: integer `0`, expected a nonzero u8",
    "invalid length 0, expected a tuple of size 2",
    "refused",
];

impl Names {
    /// Each way in which a mapper can find this named.
    fn blames(self) -> Vec<Option<Blame>> {
        match self {
            Self::Nothing => vec![None],
            Self::AField => COMPLAINTS
                .map(|text| Some(Blame::body(Pointer::root().join("sample"), text)))
                .into(),
            Self::AParameter(place) => {
                [Some("sample"), None].map(|name| Some(Blame::parameter(place, name))).into()
            }
        }
    }
}

impl ErrorLayer {
    /// `known` has the codes of a mapper whose type does not tell them. The error is a code that is in neither.
    pub(crate) fn terms(&self, known: &Catalog) -> Result<LayerTerms, String> {
        let switches = &self.settings.request;
        let mut terms = LayerTerms {
            layout_for_all: switches.layout_for_all,
            headers: HeaderSettings {
                id: switches.sends_id_header.then(|| self.id_header().to_string()),
                omits_should_retry: !switches.sends_should_retry,
            },
            answers: Vec::new(),
        };
        let is_mapped = |status: &StatusCode| {
            let sample =
                Failure::new(*status, RawFailure::default(), &RetryHeaders::default(), false);
            self.settings.mapper.as_ref().is_some_and(|mapper| mapper.map(sample).is_some())
        };
        let mapped = OF_A_MIDDLEWARE.into_iter().filter(is_mapped);
        let all = FAILURES.into_iter().chain(
            mapped.map(|status| (status, "middleware", Occurs::OffTheRoutes, Names::Nothing)),
        );
        // A panic or a tower service's `Err` leaves no answer to pass.
        let replaced =
            all.filter(|(status, ..)| !self.settings.passes_failures || status.is_server_error());
        for (failure, kind, occurs, names) in replaced {
            for (status, entries) in self.distinct_answers_to(failure, names, known)? {
                let answer = |entry| Answer { failure, kind, occurs, entry, status };
                terms.answers.extend(entries.into_iter().map(answer));
            }
        }
        Ok(terms)
    }

    /// Most samples of one kind of failure get the same answer, and `apply` goes through each answer for each route.
    fn distinct_answers_to(
        &self,
        failure: StatusCode,
        names: Names,
        known: &Catalog,
    ) -> Result<Vec<(StatusCode, Vec<Entry>)>, String> {
        let (mut answers, mut seen) = (Vec::new(), Vec::new());
        for blame in names.blames() {
            for is_idempotent in [true, false] {
                let raw = RawFailure { blame: blame.clone(), ..RawFailure::default() };
                let sample = Failure::new(failure, raw, &RetryHeaders::default(), is_idempotent);
                let (status, entries) = self.answer_to(sample, known)?;
                // Equal entries can still be two variants, or be sent in two envelopes.
                let identity =
                    |entry: &Entry| (ptr::from_ref(entry.row()), ptr::from_ref(entry.layout()));
                let sent = (status, Vec::from_iter(entries.iter().map(identity)));
                if !seen.contains(&sent) {
                    seen.push(sent);
                    answers.push((status, entries));
                }
            }
        }
        Ok(answers)
    }

    /// The status that is sent, and the declarations of the code.
    fn answer_to(
        &self,
        failure: Failure,
        known: &Catalog,
    ) -> Result<(StatusCode, Vec<Entry>), String> {
        let (settings, status) = (&self.settings, failure.status());
        let mapped =
            settings.mapper.as_ref().and_then(|mapper| Some((mapper, mapper.map(failure)?)));
        let Some((mapper, error)) = mapped else {
            let own = HttpError::catalog().get(HttpError::new(status, "", false).code());
            let sent = own.map(|own| own.in_layout(settings.own_layout().unwrap_or(own.layout())));
            return Ok((status, Vec::from_iter(sent)));
        };
        let choices = settings.choices_for_mapped(status, settings.request.layout_for_all);
        let (resolved, code) = (Resolved::new(&*error, choices), declared_code(&*error));
        let of_the_mapper = (mapper.catalog)();
        let catalog =
            [&of_the_mapper, known].into_iter().find(|catalog| catalog.get(code).is_some());
        let declarations = catalog.ok_or(code)?.declarations_of(code);
        Ok((resolved.status, declarations.map(|entry| entry.in_layout(resolved.layout)).collect()))
    }
}
