//! The methods of `Option` and `Result`.

use invar_ir::BlockId;

use super::Invocation;
use crate::library::OptionalModel as Model;
use crate::lower::Lowering;
use crate::lower::slots::Step;
use crate::lower::values::Value;
use crate::types::Ty;

impl Lowering<'_, '_> {
    /// Goes on with the payload, or goes to `absent`.
    pub(in crate::lower) fn unwrap_or_go(&mut self, optional: &Value, absent: BlockId) -> Value {
        match optional.part(Step::Tag).scalar() {
            Some(tag) => self.unless(tag, absent),
            None => self.perhaps(absent),
        }
        optional.given().iter().for_each(|&fact| self.assume(fact));
        optional.part(Step::PAYLOAD)
    }

    pub(super) fn optional_model(&mut self, model: Model, call: &mut Invocation) -> Option<Value> {
        let this = call.this();
        let tag = this.part(Step::Tag).scalar();
        Some(match model {
            Model::IsSome(wanted) => Value::Scalar(if wanted { tag? } else { self.negation(tag?) }),
            Model::Unwrap => {
                let site = self.call_site(call, None);
                // A literal would read as `unreachable!()`, which is not known to fail.
                let tested = tag.map(|tag| if self.literal(tag).is_some() { self.ir.spill(tag) } else { tag });
                self.require(tested, site);
                // The analysis keeps paths apart only by what a branch tests, and the payload depends on the path.
                if let Some(tag) = tag.filter(|_| !matches!(this.part(Step::PAYLOAD), Value::Unknown)) {
                    let dead_end = self.ir.new_block();
                    self.unless(tag, dead_end);
                }
                this.given().iter().for_each(|&fact| self.assume(fact));
                this.part(Step::PAYLOAD)
            }
            Model::UnwrapError => {
                let (is_error, site) = (tag.map(|tag| self.negation(tag)), self.call_site(call, None));
                self.require(is_error, site);
                this.part(Step::Field { variant: 0, index: 0 })
            }
            Model::Lend => {
                let result = self.optional_model(Model::KeepValue, call)?;
                let payloads = [(1, 0), (0, 1)].into_iter().take(call.receiver.ty.arguments().len());
                let payloads =
                    payloads.map(|(variant, at)| (Step::Field { variant, index: 0 }, call.receiver.ty.argument(at)));
                self.holding(result, |this| payloads.for_each(|(step, ty)| this.lend(&call.receiver.part(step, ty)))).0
            }
            Model::Replace => {
                let new = self.present(&call.result, call.value(1));
                self.holding(this, |lowering| lowering.store(&call.receiver, new)).0
            }
            Model::Fill => {
                self.lend(&call.receiver);
                let new = self.present(&call.receiver.ty, Value::Unknown);
                self.store(&call.receiver, new);
                return None;
            }
            Model::KeepValue => {
                let tag = tag.unwrap_or_else(|| self.fresh_truth());
                Value::optional(&call.result, tag, this.given().to_vec(), this.part(Step::PAYLOAD))
            }
            Model::Take => {
                let none = self.absent(&call.result);
                self.holding(this, |lowering| lowering.store(&call.receiver, none)).0
            }
            _ => self.by_cases(model, call),
        })
    }

    fn absent(&mut self, ty: &Ty) -> Value {
        Value::record(ty, Some(self.truth(false)), Vec::new())
    }

    fn present(&mut self, ty: &Ty, payload: Value) -> Value {
        Value::optional(ty, self.truth(true), Vec::new(), payload)
    }

    fn by_cases(&mut self, model: Model, call: &mut Invocation) -> Value {
        let (result, [absent, after]) = (self.result_place(&call.result), self.blocks());
        let this = match model {
            Model::Then | Model::ThenSome => {
                self.number(call, 0).map_or(Value::Unknown, |it| Value::record(&Ty::Bool, Some(it), vec![]))
            }
            _ => call.this(),
        };
        let payload = self.unwrap_or_go(&this, absent);
        let value = self.when_present(model, payload, absent, call);
        self.yield_to(&result, value, after);
        self.ir.switch_to(absent);
        let value = self.when_absent(model, call);
        self.yield_to(&result, value, after);
        self.ir.switch_to(after);
        self.read(&result)
    }

    fn when_present(&mut self, model: Model, payload: Value, absent: BlockId, call: &mut Invocation) -> Value {
        let produced = match model {
            Model::UnwrapOr | Model::UnwrapOrElse | Model::UnwrapOrDefault => return payload,
            Model::Or | Model::OrElse => payload,
            Model::MapOr | Model::AndThen | Model::IsSomeAnd | Model::IsNoneOr => {
                return self.call_closure(call.closure.take(), vec![payload]);
            }
            Model::Filter => {
                let (payload, keeps) =
                    self.holding(payload.clone(), |it| it.call_closure(call.closure.take(), vec![payload]));
                match keeps.scalar() {
                    Some(keeps) => self.unless(keeps, absent),
                    None => self.perhaps(absent),
                }
                payload
            }
            Model::ThenSome => call.value(1),
            _ => self.call_closure(call.closure.take(), vec![payload]),
        };
        self.present(&call.result, produced)
    }

    fn when_absent(&mut self, model: Model, call: &mut Invocation) -> Value {
        match model {
            Model::UnwrapOr | Model::MapOr | Model::Or => call.value(1),
            Model::OrElse => self.call_closure(call.closure.take(), Vec::new()),
            Model::UnwrapOrElse => {
                let error = call.this().part(Step::Field { variant: 0, index: 0 });
                self.call_closure(call.closure.take(), vec![error])
            }
            Model::UnwrapOrDefault => self.default_of(&call.result),
            Model::IsSomeAnd | Model::IsNoneOr => Value::Scalar(self.truth(model == Model::IsNoneOr)),
            _ => self.absent(&call.result),
        }
    }
}
