use http::{HeaderName, HeaderValue, Response, StatusCode};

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

    fn header(&self, name: &str) -> Option<&[u8]> {
        self.headers().get(name).map(HeaderValue::as_bytes)
    }

    fn remove(&mut self, name: &str) {
        self.headers_mut().remove(name);
    }

    fn append(&mut self, name: &HeaderName, value: &HeaderValue) {
        let _ = self.headers_mut().try_append(name, value.clone());
    }

    #[inline]
    fn set(&mut self, name: &HeaderName, value: &HeaderValue) {
        headers::set(self.headers_mut(), name.clone(), value.clone());
    }

    #[inline]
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
