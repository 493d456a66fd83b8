//! A variant that sends another's code, with a message and fields of its own.

use syn::Path;

use super::public::{Condition, Varying, fixed_headers, fixed_wait, message_source};
use super::variant::VariantInput;
use super::{Field, HeaderSource, MessageSource, Public, RetryClass, Role, Roles};
use crate::docs::Doc;
use crate::errors::Errors;

impl Public {
    /// This code as another variant sends it, which is `same_as` this one at `position`.
    pub fn shared_with(
        &self,
        position: usize,
        source: &VariantInput<'_, '_>,
        fields: &[Field<'_>],
        mut roles: Roles,
        errors: &mut Errors,
    ) -> Self {
        let keys = source.keys;
        self.check_class_is_kept(source, &roles, errors);
        let inherited =
            self.roles.headers.iter().filter(|(_, from)| matches!(from, HeaderSource::Fixed(_)));
        roles.headers.splice(..0, inherited.cloned().chain(fixed_headers(source, errors)));
        let doc = crate::docs::text(source.attrs);
        let own = match message_source(source, fields, &roles, self.status, errors) {
            // The type's `expose` must not show what the other variant has been kept from showing.
            MessageSource::Exposed(_)
                if keys.expose.is_none() && !matches!(self.message, MessageSource::Exposed(_)) =>
            {
                MessageSource::Description
            }
            own => own,
        };
        let doc = doc.or(match &own {
            MessageSource::Fixed(text) => Some(Doc::Text(text.clone())),
            _ => None,
        });
        // Without words of its own it has the other's: its name may be internal.
        let message = match (own, &self.message) {
            (MessageSource::Description, MessageSource::Fixed(text)) if doc.is_none() => {
                MessageSource::Fixed(text.clone())
            }
            (own, _) => own,
        };
        let has_wait = keys.retry_after.is_some() || roles.retry_after.is_some();
        Self {
            code: self.code.clone(),
            error_type: self.error_type.clone(),
            status: self.status,
            retry: self.retry,
            condition: Condition {
                function: self.condition.function.clone().filter(|_| roles.retryable.is_none()),
                by_default: self.condition.by_default || has_wait,
            },
            wait_ms: fixed_wait(source).or(self.wait_ms),
            doc: doc.unwrap_or_else(|| self.doc.clone()),
            message,
            grpc: self.grpc,
            help: self.help.clone(),
            group: self.group.clone(),
            log: keys.log.as_deref().copied().or(self.log),
            envelope: source.envelope().or_else(|| self.envelope.clone()),
            docs_url: self.docs_url.clone(),
            same_as: Some(position),
            varying: Varying::default().with(&roles),
            roles,
        }
    }

    fn check_class_is_kept(
        &self,
        source: &VariantInput<'_, '_>,
        roles: &Roles,
        errors: &mut Errors,
    ) {
        fn key(role: &Option<Role>) -> Option<&Path> {
            role.as_ref().map(|role| &role.key)
        }
        let wait =
            source.keys.retry_after.as_ref().map(|wait| &wait.key).or(key(&roles.retry_after));
        let (status_chooser, status_key) = roles.status_chooser();
        let (retry_chooser, retry_key) = roles.retry_chooser();
        let mistakes = [
            ("`retry_after`", wait, self.retry == RetryClass::Never, "is not retryable"),
            (retry_chooser, retry_key, self.retry != RetryClass::Conditional, "has no condition"),
            (status_chooser, status_key, self.retry == RetryClass::Pending, "is `pending`"),
        ];
        for (name, key, is_mistake, reason) in mistakes {
            if let Some(key) = key.filter(|_| is_mistake) {
                let fix = "remove it, or give this variant a code of its own";
                errors.at(
                    key,
                    format!("{name} contradicts `same_as`, whose variant {reason}; {fix}"),
                );
            }
        }
    }
}
