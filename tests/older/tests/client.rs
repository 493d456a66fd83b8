#![allow(dead_code, reason = "the modules that are left out use some of the helpers")]

include!(concat!(env!("OUT_DIR"), "/tests/client/main.rs"));
