include!(concat!(env!("OUT_DIR"), "/tests/contract/main.rs"));
