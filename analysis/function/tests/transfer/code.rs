//! Writes small functions, and tells what the analysis makes of them.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use invar_domains::Number;
use invar_function::{Callers, Environment, KnownCallee, Options, Purpose, analyse};
use invar_ir::*;
use invar_summary::{Bounded, Facts, Passed, Path, Root, Summary};

pub(crate) const INT: IntType = IntType::signed(32);
pub(crate) const I32: Type = Type::Int(INT);
pub(crate) const POINTER: Type = Type::Pointer { pointee: 8 };

pub(crate) struct Code {
    pub(crate) ir: FunctionBuilder,
    environment: Environment,
    before: Facts,
}

impl Code {
    pub(crate) fn new(result: Option<Type>) -> Self {
        let mut ir = FunctionBuilder::new("f".into(), Linkage::Shared, 64);
        ir.function.result = result;
        Self { ir, environment: Environment::default(), before: Facts::default() }
    }

    pub(crate) fn parameter(&mut self, ty: Type) -> ExprId {
        let var = self.ir.variable(Some(format!("p{}", self.ir.function.parameters.len()).into()), ty, None);
        self.ir.function.parameters.push(var);
        self.ir.read(var)
    }

    /// A parameter that lies in a range in the state before.
    pub(crate) fn within(&mut self, ty: IntType, low: i128, high: i128) -> ExprId {
        let term = Path::of(Root::Parameter(self.ir.function.parameters.len() as u32)).value(Type::Int(ty));
        self.before.values.insert(term, Passed::Int(ty, Bounded::without_evidence(Number::range(low, high))));
        self.parameter(Type::Int(ty))
    }

    pub(crate) fn int(&mut self, value: i128) -> ExprId {
        self.ir.int(value, INT)
    }

    pub(crate) fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId, overflow: Overflow) -> ExprId {
        self.ir.expr(ExprKind::Binary { op, left, right, overflow }, self.ir.function.expr(left).ty, None)
    }

    pub(crate) fn compare(&mut self, op: Comparison, left: ExprId, right: ExprId) -> ExprId {
        self.ir.expr(ExprKind::Compare { op, left, right }, I32, None)
    }

    pub(crate) fn local(&mut self, bytes: u64) -> ExprId {
        let object = self.ir.object(Object::Local { name: "local".into(), bytes: Some(bytes), site: None });
        self.ir.push(Stmt::Begin { object, bytes: None });
        self.ir.expr(ExprKind::Address(object), POINTER, None)
    }

    pub(crate) fn load(&mut self, base: ExprId, offset: u64) -> ExprId {
        let address = self.ir.expr(ExprKind::Field { base, offset }, POINTER, None);
        self.ir.expr(ExprKind::Load { address, name: None }, I32, None)
    }

    pub(crate) fn store(&mut self, base: ExprId, offset: u64, value: ExprId) {
        let address = self.ir.expr(ExprKind::Field { base, offset }, POINTER, None);
        self.ir.push(Stmt::Store { address, value, site: None });
    }

    pub(crate) fn site(&mut self) -> SiteId {
        self.ir.site(Site::new(Span::default(), Role::Expression))
    }

    /// Returns `value` if the condition holds, and goes on if not.
    pub(crate) fn return_if(&mut self, condition: ExprId, value: i128) {
        let (then, otherwise) = (self.ir.new_block(), self.ir.new_block());
        self.ir.terminate(Terminator::Branch { condition, then, otherwise });
        self.ir.switch_to(then);
        let value = self.int(value);
        self.ir.terminate(Terminator::Return(Some(value)));
        self.ir.switch_to(otherwise);
    }

    /// Without a summary, the callee is unknown.
    pub(crate) fn call(&mut self, callee: Option<&Arc<Summary>>, arguments: &[ExprId], result: Type) -> ExprId {
        let (site, var) = (self.site(), self.ir.variable(None, result, None));
        let name: Symbol = format!("callee{}", site.0).into();
        self.environment.callees.extend(callee.map(|callee| (name.clone(), KnownCallee::foreign(callee.clone()))));
        let arguments = arguments.to_vec();
        self.ir.push(Stmt::Call(Call { result: Some(var), callee: Callee::Named(name), arguments, site }));
        self.ir.read(var)
    }

    pub(crate) fn returning(mut self, value: Option<ExprId>) -> Arc<Summary> {
        self.ir.terminate(Terminator::Return(value));
        let (function, map) = self.ir.finish();
        verify(&function, &map).unwrap();
        self.environment.callers = Callers::Known(self.before);
        let outcome =
            analyse(&function, &self.environment, &Options::default(), Purpose::BottomUp, &AtomicBool::new(false));
        let outcome = outcome.unwrap();
        assert_eq!(outcome.facts.completion, Default::default());
        outcome.summary
    }
}

/// The state after, its cases, and what was changed.
pub(crate) fn after(summary: &Summary) -> String {
    let mut lines = vec![summary.postcondition.as_ref().map_or("never returns".into(), Facts::to_string)];
    lines.extend(summary.cases.iter().map(|case| format!("case {case}")));
    for (index, ranges) in &summary.effects.arguments {
        lines.extend(ranges.iter().map(|bytes| format!("writes arg{index} at {bytes}")));
    }
    lines.extend(summary.effects.released.iter().map(|index| format!("releases arg{index}")));
    lines.extend(summary.effects.is_indirect.then(|| "writes what has escaped".into()));
    lines.retain(|line| !line.is_empty());
    lines.join("\n")
}

pub(crate) fn result(summary: &Summary) -> Number {
    match summary.postcondition.as_ref().map(|facts| facts.value_of(&Root::Result)) {
        Some(Passed::Int(_, value)) => value.number,
        Some(_) => Number::range(i128::MIN, i128::MAX),
        None => Number::BOTTOM,
    }
}
