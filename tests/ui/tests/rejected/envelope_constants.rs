use apifault::envelope::{Envelope, Layout, Members};

struct Page;

impl Envelope for Page {
    const BODY: Members = &[];
    const CONTENT_TYPE: &str = "text/html";
    const PLAIN_TEXT: bool = true;
}

struct TwoLines;

impl Envelope for TwoLines {
    const BODY: Members = &[];
    const EVENT_NAME: Option<&str> = Some("a\nb");
}

const _: &Layout = Layout::of::<Page>();
const _: &Layout = Layout::of::<TwoLines>();

fn main() {}
