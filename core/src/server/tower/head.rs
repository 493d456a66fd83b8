use http::header::{CONTENT_LENGTH, CONTENT_TYPE};
use http::response::Parts;
use http::{HeaderMap, HeaderName, HeaderValue, Response, StatusCode};

use crate::model::headers;
use crate::server::layer::Head;

impl<B> Head for Response<B> {
    #[inline]
    fn status(&self) -> StatusCode {
        self.status()
    }

    fn set_status(&mut self, status: StatusCode) {
        *self.status_mut() = status;
    }

    #[inline]
    fn header(&self, name: &HeaderName) -> Option<&[u8]> {
        self.headers().get(name).map(HeaderValue::as_bytes)
    }

    fn remove(&mut self, name: &str) {
        self.headers_mut().remove(name);
    }

    fn append(&mut self, name: &HeaderName, value: &HeaderValue) {
        let _ = self.headers_mut().try_append(name, value.clone());
    }

    fn take_if_bare(&mut self) -> Option<HeaderMap> {
        let is_about_the_body = |name| name == CONTENT_TYPE || name == CONTENT_LENGTH;
        let is_bare = self.extensions().is_empty() && self.headers().keys().all(is_about_the_body);
        is_bare.then(|| std::mem::take(self.headers_mut()))
    }

    fn replace_with(&mut self, new: Parts) -> Option<Parts> {
        (*self.headers_mut(), *self.extensions_mut()) = (new.headers, new.extensions);
        None
    }

    #[inline]
    fn set(&mut self, name: &HeaderName, value: &HeaderValue) {
        headers::set(self.headers_mut(), name.clone(), value.clone());
    }

    fn has_only(&self, name: &HeaderName, value: &HeaderValue) -> bool {
        self.headers().get_all(name).iter().eq([value])
    }

    #[inline]
    fn with_extension<T: Send + Sync + 'static>(&self, read: impl FnOnce(&T)) -> Option<()> {
        self.extensions().get().map(read)
    }

    fn take_extension<T: Send + Sync + 'static>(&mut self) -> Option<T> {
        self.extensions_mut().remove()
    }

    fn set_extension<T: Clone + Send + Sync + 'static>(&mut self, value: T) {
        self.extensions_mut().insert(value);
    }
}
