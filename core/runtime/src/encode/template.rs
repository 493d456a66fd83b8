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
}

impl Template {
    /// Whether `bytes` is the whole body of a response that has no request id.
    pub(super) fn lacks_only_the_id(&self) -> bool {
        self.gaps.iter().all(|(_, gap)| match *gap {
            Gap::Member { object, position } => matches!(object[position].1, Member::RequestId),
            Gap::Message => false,
        })
    }
}

/// What is written for each response.
pub(super) enum Gap {
    /// A whole member, which may be absent.
    Member { object: Members, position: usize },
    /// The message's value. Its key is in the template.
    Message,
}

/// All that a template depends on: the variant, the envelope, and whether the error is retryable.
type Key = (*const Row, *const Layout, bool);

thread_local! {
    // Rows and layouts are constants, so there are only so many.
    static TEMPLATES: RefCell<BTreeMap<Key, Rc<Template>>> = const { RefCell::new(BTreeMap::new()) };
}

impl Resolved<'_> {
    /// `None` for an error whose row does not tell all that it sends.
    pub(super) fn template(&self, make: impl FnOnce() -> Template) -> Option<Rc<Template>> {
        let row = self.declared.filter(|_| self.wrapper.is_none() && !self.is_example)?;
        if row.status_field || row.code_field || row.type_field {
            return None;
        }
        let key: Key = (row, self.layout, self.retry.is_retryable());
        let find = |templates: &RefCell<BTreeMap<_, _>>| {
            Rc::clone(templates.borrow_mut().entry(key).or_insert_with(|| Rc::new(make())))
        };
        TEMPLATES.try_with(find).ok()
    }

    /// Whether a template can hold the member. An object or a message may leave gaps inside itself.
    pub(super) fn is_in_template(&self, member: Member) -> bool {
        let Some(row) = self.declared else { return false };
        match member {
            Member::Text(_) | Member::Bool(_) | Member::Number(_) | Member::Null => true,
            Member::Code | Member::CodeNumber | Member::Type | Member::Retryable => true,
            Member::Object(_) | Member::Message => true,
            // Absent each time.
            Member::Param | Member::ProviderErrors | Member::Details => !row.has_body_fields(),
            _ => false,
        }
    }
}
