//! The derive's output must raise no lint.

#![deny(warnings, missing_docs, rust_2018_idioms, unused_qualifications, unused_results)]
#![deny(clippy::pedantic)]
#![forbid(unsafe_code)]

#[path = "../accepted/mod.rs"]
pub mod accepted;

/// Names and forms that later editions refuse.
pub mod of_its_edition {
    use apifault::ApiError;

    mod gen {
        pub type Id = u64;
    }

    /// Its fields' types are named again in generated code.
    #[derive(Debug, ApiError)]
    #[api(status = 400, decoded = Seen)]
    pub enum Old {
        /// A detail.
        Detail(#[api(detail = "id")] gen::Id),
        /// It could have been meant as `transparent`.
        Alone(gen::Id),
        /// A lint that only the field allows.
        Bare(#[allow(bare_trait_objects)] Box<std::error::Error>),
    }
}
