//! The public codes of a service, as data.
//!
//! ```
//! use apifault::ApiError;
//!
//! #[derive(Debug, ApiError)]
//! enum ShopError {
//!     /// The item is sold out.
//!     #[api(status = 409)]
//!     SoldOut,
//!     #[api(public_as = SoldOut)]
//!     WarehouseEmpty,
//! }
//!
//! let catalog = ShopError::catalog();
//! assert_eq!(catalog.len(), 1);
//! assert_eq!(catalog.get("sold_out").unwrap().description(), "The item is sold out.");
//! ```

#[doc(inline)]
pub use apifault_runtime::catalog::*;

pub use crate::only::{CodeList, Only};
