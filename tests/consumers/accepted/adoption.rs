//! The keys for existing services, together, under the strict lints.
#![allow(missing_docs)]

use std::path::PathBuf;
use std::time::SystemTime;
use std::{error, fmt};

use apifault::ApiError;
use apifault::envelope::{OAuth, OpenAi};

const MAX: u8 = 9;

#[derive(Debug, ApiError)]
#[api(status = 401)]
pub struct SignedOut;

impl fmt::Display for SignedOut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("signed out")
    }
}

impl error::Error for SignedOut {}

#[derive(Debug, ApiError)]
#[api(status = 500)]
pub struct CatchAll(#[api(downcast(SignedOut))] Box<dyn error::Error + Send + Sync>);

#[derive(Debug, ApiError)]
#[api(type = "shop", codes = ShopCode, codes_derive(FromStr, Serialize, Deserialize))]
pub enum Shop<T, C> {
    /// See [`Self::Also`].
    #[api(status = 400, envelope = OAuth, docs_url = "https://e.example/")]
    Chosen(#[api(status)] u16, #[api(code, type)] C),
    #[api(same_as = Chosen, message = "{0:>3} is over {MAX}.")]
    Also(PathBuf),
    #[api(status = 429)]
    Until(#[api(retry_after)] Option<SystemTime>),
    #[api(envelope = OpenAi)]
    Wrapped(#[api(transparent)] CatchAll, #[api(detail = "step", header = "x-step")] T),
}

#[test]
fn they_work_together() {
    let error = Shop::<u8, &str>::Wrapped(CatchAll(SignedOut.into()), 1);
    assert_eq!(
        super::body(&error),
        r#"{"error":{"message":"Signed out","type":"signed_out","param":null,"code":"signed_out"}}"#,
    );
    assert_eq!(super::codes::<Shop<u8, &str>>(), ["chosen", "until", "catch_all", "signed_out"]);
}
