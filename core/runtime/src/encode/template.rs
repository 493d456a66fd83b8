//! The part of a variant's body that is the same each time.
//!
//! Copying it, and not walking the whole envelope, takes a third off the time to build a response.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use bytes::Bytes;

use super::Resolved;
use crate::model::declared::Row;
use crate::model::envelope::{Layout, Member, Members};

pub(super) struct Template {
    pub(super) bytes: Bytes,
    /// Each with its place in `bytes`.
    pub(super) gaps: Vec<(usize, Gap)>,
    /// Whether `bytes` is the whole body of a response that has no request id.
    pub(super) lacks_only_the_id: bool,
}

impl Template {
    pub(super) fn new(bytes: Bytes, gaps: Vec<(usize, Gap)>) -> Self {
        let lacks_only_the_id = gaps.iter().all(|(_, gap)| match *gap {
            Gap::Member { object, position } => matches!(object[position].1, Member::RequestId),
            Gap::Value(_) => false,
        });
        Self { bytes, gaps, lacks_only_the_id }
    }
}

/// What is written for each response.
pub(super) enum Gap {
    /// A whole member, which may be absent.
    Member { object: Members, position: usize },
    /// The value of a member that is always there. Its key is in the template.
    Value(Member),
}

/// All that a template depends on: the variant if it is derived, the envelope, and whether it is retryable.
type Key = (*const Row, *const Layout, bool);

thread_local! {
    // Rows and layouts are constants, so there are only so many.
    static TEMPLATES: RefCell<BTreeMap<Key, Rc<Template>>> = const { RefCell::new(BTreeMap::new()) };
}

impl Resolved<'_> {
    /// `None` for an example, and for an error that a wrapper adds to, or whose fields say what it is.
    pub(super) fn template(&self, make: impl FnOnce() -> Template) -> Option<Rc<Template>> {
        let varies = |row: &Row| row.status_field || row.code_field || row.type_field;
        if self.wrapper.is_some() || self.is_example || self.declared.is_some_and(varies) {
            return None;
        }
        let row = self.declared.map_or(std::ptr::null(), std::ptr::from_ref);
        let key: Key = (row, self.layout, self.retry.is_retryable());
        let find = |templates: &RefCell<BTreeMap<_, _>>| {
            Rc::clone(templates.borrow_mut().entry(key).or_insert_with(|| Rc::new(make())))
        };
        TEMPLATES.try_with(find).ok()
    }

    /// Whether a template can hold the member. An object or a value may leave gaps inside itself.
    pub(super) fn is_in_template(&self, member: Member) -> bool {
        match member {
            Member::Text(_) | Member::Bool(_) | Member::Number(_) | Member::Null => true,
            Member::Code | Member::CodeNumber | Member::Type | Member::Retryable => true,
            Member::Object(_) | Member::Message => true,
            // Absent each time.
            Member::Param | Member::ProviderErrors | Member::Details => {
                !self.may_have_body_fields()
            }
            _ => false,
        }
    }

    /// Whether a template can hold only the member's key.
    pub(super) fn has_a_varying_value(&self, member: Member) -> bool {
        match member {
            Member::Code | Member::CodeNumber | Member::Type => self.declared.is_none(),
            Member::Message => self.declared.and_then(Row::fixed_message).is_none(),
            _ => false,
        }
    }
}
