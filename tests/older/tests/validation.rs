include!(concat!(env!("OUT_DIR"), "/tests/derive/validation.rs"));
