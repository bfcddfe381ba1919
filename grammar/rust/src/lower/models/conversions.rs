//! The functions that make, convert or move a value of any type.

use invar_ir::Comparison;

use super::Invocation;
use crate::lower::Lowering;
use crate::lower::values::Value;
use crate::types::{Head, Ty};

impl Lowering<'_, '_> {
    pub(super) fn convert(&mut self, call: &Invocation) -> Option<Value> {
        if call.result.peeled().is_sequence() {
            return self.argument_length(call, 0).map(Value::sequence);
        }
        let target = self.scalar_leaf(&call.result)?;
        let value = self.number(call, 0)?;
        Some(Value::Scalar(self.cast(value, target.ty)))
    }

    pub(super) fn try_convert(&mut self, call: &Invocation) -> Option<Value> {
        let target = call.result.argument(0);
        let (succeeds, payload) = match self.fixed_length(&target) {
            Some(wanted) => {
                let length = self.argument_length(call, 0)?;
                (self.compare(Comparison::Eq, length, wanted), Value::sequence(wanted))
            }
            None => {
                let (target, value) = (self.int_type(&target)?, self.number(call, 0)?);
                (self.fits(value, target)?, Value::Scalar(self.cast(value, target)))
            }
        };
        Some(Value::optional(&call.result, succeeds, Vec::new(), payload))
    }

    pub(super) fn default_of(&mut self, ty: &Ty) -> Value {
        match (self.scalar_leaf(ty), ty.peeled().head()) {
            (Some(leaf), _) => Value::Scalar(self.ir.int(0, leaf.ty)),
            (_, Some(Head::Option)) => Value::record(ty, Some(self.truth(false)), Vec::new()),
            (_, Some(head)) if head != Head::Array && ty.peeled().is_sequence() => Value::sequence(self.size(0)),
            _ => Value::Unknown,
        }
    }

    /// `mem::take` and `mem::replace`. Their result has the type of the place only if no coercion comes between.
    pub(super) fn take(&mut self, call: &Invocation) -> Option<Value> {
        let target = call.receiver.ty.clone();
        if call.result.peeled() != &target || matches!(target.head(), Some(Head::Declared(_))) {
            return None;
        }
        let new = if call.arguments.len() > 1 { call.value(1) } else { self.default_of(&call.result) };
        Some(self.holding(call.this(), |this| this.store(&call.receiver, new)).0)
    }

    /// A reader or a writer that is or wraps one of the program's own may give any number.
    pub(super) fn transfer(&mut self, call: &Invocation) -> Option<Value> {
        let is_wrapper = matches!(call.ty(0).peeled().head(), None | Some(Head::Library("BufReader" | "BufWriter")));
        let most = self.argument_length(call, 1).filter(|_| !is_wrapper)?;
        let count = Value::Scalar(self.between(self.usize(), None, Some(most)));
        Some(Value::optional(&call.result, self.fresh_truth(), Vec::new(), count))
    }
}

/// The same value as a `ty`. One that is owned may have other elements.
pub(super) fn renamed(value: Value, ty: &Ty) -> Value {
    match value {
        Value::Sequence { length, .. } if ty.head() != Some(Head::Ref) => Value::sequence(length),
        other => other,
    }
}

/// The `clone` of a type of the program's own may give anything.
pub(super) fn cloned(value: Value, ty: &Ty) -> Value {
    match value {
        Value::Record(record) if matches!(record.ty.head(), Some(Head::Declared(_))) => Value::Unknown,
        Value::Record(mut record) => {
            let fields = &mut std::rc::Rc::make_mut(&mut record).fields;
            fields.iter_mut().for_each(|(_, field)| *field = cloned(field.clone(), &Ty::Unknown));
            Value::Record(record)
        }
        other => renamed(other, ty),
    }
}
