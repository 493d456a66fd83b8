use super::{Details, Headers, MessageWriter};

/// The part of a response that is being written.
///
/// The derive has one `match` for all three, which is quicker to compile than a method for each.
/// An arm offers all that its variant's fields hold, and each call acts only on its own part.
pub enum FieldWriter<'a, 'out> {
    Message(&'a mut MessageWriter<'out>),
    Details(&'a mut Details<'out>),
    Headers(&'a mut Headers<'out>),
}
