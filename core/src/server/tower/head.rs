use apifault_runtime::interop::headers;
use http::{HeaderMap, HeaderName, HeaderValue, Response, StatusCode};

use crate::server::layer::Head;

impl<B> Head for Response<B> {
    fn status(&self) -> StatusCode {
        self.status()
    }

    fn set_status(&mut self, status: StatusCode) {
        *self.status_mut() = status;
    }

    fn header(&self, name: &HeaderName) -> Option<&[u8]> {
        self.headers().get(name).map(HeaderValue::as_bytes)
    }

    fn set(&mut self, name: &HeaderName, value: &HeaderValue) {
        headers::set(self.headers_mut(), name.clone(), value.clone());
    }

    fn each_header(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.headers().iter().map(|(name, value)| (name.as_str(), value.as_bytes()))
    }

    fn add_missing(&mut self, write: impl FnOnce(&mut HeaderMap)) {
        let own = self.headers_mut();
        if own.is_empty() {
            return write(own);
        }
        let mut headers = HeaderMap::new();
        write(&mut headers);
        for name in headers.keys() {
            if !own.contains_key(name) {
                for value in headers.get_all(name) {
                    let _ = own.try_append(name, value.clone());
                }
            }
        }
    }

    fn remove_headers(&mut self, is_unwanted: impl Fn(&str) -> bool) {
        while let Some(name) =
            self.headers().keys().find(|name| is_unwanted(name.as_str())).cloned()
        {
            self.headers_mut().remove(name);
        }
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
