//! What is made from a catalog.

mod agreement;
mod aide_guards;
mod applied;
mod catalog;
mod clients;
mod details;
mod handlers;
mod layer_answers;
mod lock;
mod lock_changes;
mod lock_formats;
mod lock_merges;
mod openapi;
mod reference;
mod routers;
mod schemas;
mod serde_shapes;
mod shared_codes;
mod shared_spec;
mod specs;
mod varying;
mod version_3_0;
