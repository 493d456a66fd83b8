//! The bodies that the middleware puts around the inner service's.

use std::error::Error;
use std::pin::Pin;
use std::task::{Context, Poll};

use actix_web::body::{BodySize, BoxBody, MessageBody};
use apifault_runtime::interop::log::Cause;
use bytes::Bytes;

use crate::server::layer::BodyWatch;

/// A stream whose failure is reported.
pub(super) struct Watched {
    pub(super) body: BoxBody,
    pub(super) watch: BodyWatch,
}

impl MessageBody for Watched {
    type Error = Box<dyn Error>;

    fn size(&self) -> BodySize {
        self.body.size()
    }

    fn poll_next(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Bytes, Self::Error>>> {
        let Self { body, watch } = self.get_mut();
        let next = watch.poll(|| Pin::new(body).poll_next(cx));
        if let Poll::Ready(Some(Err(error))) = &next {
            watch.report(Cause::of_error(&**error));
        }
        next
    }
}

/// A body whose start has already been read.
pub(super) struct Resumed {
    pub(super) size: BodySize,
    pub(super) start: [Bytes; 2],
    pub(super) rest: BoxBody,
}

impl MessageBody for Resumed {
    type Error = Box<dyn Error>;

    fn size(&self) -> BodySize {
        self.size
    }

    fn poll_next(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Bytes, Self::Error>>> {
        match self.start.iter_mut().find(|chunk| !chunk.is_empty()).map(std::mem::take) {
            Some(start) => Poll::Ready(Some(Ok(start))),
            None => Pin::new(&mut self.rest).poll_next(cx),
        }
    }
}
