//! From a declaration to a response, without a server.

mod attributes;
mod bodies;
mod catch_all;
mod choosers;
mod companions;
mod envelopes;
mod habits;
mod hostile_values;
mod locations;
mod members;
mod run_time_values;
mod secrets;
mod set_conversions;
mod set_derives;
mod sets;
mod shared_codes;
mod validation;
mod wrappers;
