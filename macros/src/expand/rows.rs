//! A table's rows, packed as the runtime's `Row` reads them.

use std::fmt::Write;

use quote::ToTokens;

use super::profile::{Profile, Profiles};
use super::shapes::Shapes;
use super::table::public_of;
use crate::case::{letters_and_digits, name_of};
use crate::docs::Doc;
use crate::model::{Kind, MessageSource, Model, Variant};

#[derive(Default)]
pub struct Rows<'a> {
    pub text: String,
    pub numbers: Vec<u128>,
    pub code_bits: u128,
    pub profiles: Profiles<'a>,
    pub shapes: Shapes<'a>,
    /// What makes the type distinct.
    identity: String,
}

impl<'a> Rows<'a> {
    pub fn new(type_name: &str) -> Self {
        let mut rows = Self { identity: type_name.to_owned(), ..Self::default() };
        push_counted(&mut rows.text, type_name);
        rows
    }

    pub fn id(&self) -> u64 {
        hash(&self.identity)
    }

    pub fn add(&mut self, model: &'a Model<'_>, variant: &'a Variant<'_>) {
        let identity = &mut self.identity;
        let name = if model.is_enum() { name_of(variant.ident) } else { String::new() };
        // Two wrappers of one name, from different modules, must not pass for one recursive type.
        if let Kind::Transparent { field, .. } = variant.kind {
            let _ = write!(identity, "|{name} {}", variant.fields[field].ty.to_token_stream());
        }
        for ty in variant.roles().into_iter().flat_map(|roles| &roles.downcast_to) {
            let _ = write!(identity, "|{name} {}", ty.to_token_stream());
        }
        let Some(public) = public_of(model, variant) else { return };
        let (code, error_type, status) = (&public.code.text, &public.error_type, public.status);
        let profile = Profile::new(model, variant, public);
        let (retry, is_public) = (public.retry as u8, profile.internal_code.is_none());
        let _ = write!(identity, "|{name} {code} {error_type} {status} {retry} {is_public}");
        identity.extend(public.grpc);

        let code_hash = hash(&letters_and_digits(code)) as u32;
        self.code_bits |= 1 << (code_hash >> 25);
        let (message, message) = match &public.message {
            MessageSource::Fixed(text) => (1, &**text),
            // An internal variant has none of its public one's fields.
            MessageSource::Template(..) | MessageSource::Exposed(_) if is_public => (2, ""),
            _ => (0, ""),
        };
        let start = self.text.len();
        self.numbers.push(
            start as u128
                | ((start + code.len()) as u128) << 32
                | u128::from(code_hash) << 64
                | u128::from(status) << 96
                | message << 106
                | (self.profiles.position_of(profile) as u128) << 108,
        );
        let doc = match &public.doc {
            Doc::Text(text) => text,
            Doc::Expression(_) => "",
        };
        self.text.push_str(code);
        for text in [error_type, &name, doc, message, &self.shapes.of(model, variant)] {
            push_counted(&mut self.text, text);
        }
    }
}

pub fn push_counted(out: &mut String, text: &str) {
    let _ = write!(out, "{}:{text}", text.len());
}

/// FNV-1a. Every crate's tables meet in one check, so the hash must be the same everywhere.
fn hash(text: &str) -> u64 {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    let hash = text.bytes().fold(0xcbf2_9ce4_8422_2325, step);
    // Codes differ in their last letters, which FNV mixes least.
    let hash = (hash ^ (hash >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    hash ^ (hash >> 32)
}
