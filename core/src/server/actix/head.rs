//! Between the `http` types that this crate uses and the older ones in actix-web.

use actix_web::HttpResponse;
use actix_web::http::header::{HeaderName, HeaderValue};

use crate::server::layer::Head;

pub(super) fn actix_status(status: http::StatusCode) -> actix_web::http::StatusCode {
    use actix_web::http::StatusCode;
    StatusCode::from_u16(status.as_u16()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
}

pub(super) fn actix_header(
    name: &http::HeaderName,
    value: &http::HeaderValue,
) -> Option<(HeaderName, HeaderValue)> {
    let name = HeaderName::from_bytes(name.as_ref()).ok()?;
    Some((name, HeaderValue::from_bytes(value.as_bytes()).ok()?))
}

impl<B> Head for HttpResponse<B> {
    fn status(&self) -> http::StatusCode {
        http::StatusCode::from_u16(self.head().status.as_u16()).unwrap_or_default()
    }

    fn set_status(&mut self, status: http::StatusCode) {
        *self.status_mut() = actix_status(status);
    }

    fn header(&self, name: &http::HeaderName) -> Option<&[u8]> {
        self.headers().get(name.as_str()).map(HeaderValue::as_bytes)
    }

    fn set(&mut self, name: &http::HeaderName, value: &http::HeaderValue) {
        if let Some((name, value)) = actix_header(name, value) {
            self.headers_mut().insert(name, value);
        }
    }

    fn each_header(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.headers().iter().map(|(name, value)| (name.as_str(), value.as_bytes()))
    }

    fn add_missing(&mut self, write: impl FnOnce(&mut http::HeaderMap)) {
        let mut headers = http::HeaderMap::new();
        write(&mut headers);
        for name in headers.keys() {
            if self.header(name).is_none() {
                let values = headers.get_all(name).iter();
                for (name, value) in values.filter_map(|value| actix_header(name, value)) {
                    self.headers_mut().append(name, value);
                }
            }
        }
    }

    fn remove_headers(&mut self, is_unwanted: impl Fn(&str) -> bool) {
        self.headers_mut().retain(|name, _| !is_unwanted(name.as_str()));
    }

    fn extension<T: Clone + Send + Sync + 'static>(&self) -> Option<T> {
        self.extensions().get().cloned()
    }

    fn take_extension<T: Send + Sync + 'static>(&mut self) -> Option<T> {
        self.extensions_mut().remove()
    }

    fn set_extension<T: Clone + Send + Sync + 'static>(&mut self, value: T) {
        self.extensions_mut().insert(value);
    }
}
