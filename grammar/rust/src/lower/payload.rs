//! Shows the integer that a function returns in a `Some` or an `Ok`. The IR's one result is the tag.

use invar_ir::{Role, Site, SiteId, Stmt};

use super::slots::Step;
use super::values::Value;
use super::{Exit, Lowering};
use crate::items::Signature;
use crate::types::{Head, Ty};

impl Lowering<'_, '_> {
    pub(super) fn payload_site(&mut self, signature: &Signature) -> Option<SiteId> {
        let variant = match signature.result.head()? {
            Head::Option => "Some",
            Head::Result => "Ok",
            _ => return None,
        };
        let payload = signature.result.argument(0);
        if signature.is_async || !matches!(payload, Ty::Int(_) | Ty::Char) {
            return None;
        }
        let (role, notation) = (Role::Assignment { name: variant.into(), literal: false }, self.notation(&payload));
        Some(self.ir.site(Site { span: self.ir.map.name, role, notation, expanded: true }))
    }

    /// Every return that may have a payload assigns it at the one site, whose value is then true of them all.
    pub(super) fn show_payload(&mut self, value: &Value) {
        let (Exit::Function(result), site @ Some(_)) = (self.exit.clone(), self.payload_site) else { return };
        let value = self.conform(value.clone(), &result);
        let tag = value.part(Step::Tag).scalar();
        if tag.is_some_and(|tag| self.literal(tag) == Some(0)) {
            return;
        }
        let [after] = self.blocks();
        if let Some(tag) = tag {
            self.unless(tag, after);
            value.given().iter().for_each(|&fact| self.assume(fact));
        }
        if let Some(payload) = self.scalar(value.part(Step::PAYLOAD), &result.argument(0)) {
            let var = self.temporary(self.type_of(payload));
            self.ir.push(Stmt::Assign { var, value: payload, site });
        }
        self.enter(after);
    }
}
