#![doc = include_str!("../../docs/recipes.md")]

#[doc = include_str!("../../docs/monitoring.md")]
pub mod monitoring {}
