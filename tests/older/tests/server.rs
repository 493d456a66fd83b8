include!(concat!(env!("OUT_DIR"), "/tests/server/main.rs"));
