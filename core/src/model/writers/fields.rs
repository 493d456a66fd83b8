use super::{Details, MessageWriter};

/// What is wanted of a derived value's fields. One method with one match gives both, since each
/// method adds to the time to compile every type.
pub enum FieldWriter<'a, 'b> {
    Message(&'a mut MessageWriter<'b>),
    Details(&'a mut Details<'b>),
}
