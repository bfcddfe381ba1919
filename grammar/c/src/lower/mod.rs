//! Typed terms to the IR: control flow, checks, and the marks where users want facts.

mod arithmetic;
mod assignment;
mod call;
mod condition;
mod effects;
mod intent;
mod jump;
mod local;
mod model;
mod order;
mod place;
mod site;
mod statement;
mod unknown;
mod value;

use invar_c_preprocessor::{Item, Token, Word};
use invar_ir::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::MAX_STEPS_PER_TOKEN;
use crate::scope::{Entity, Meaning, Name, Scope};
use crate::typed::{Definition, ScopeId, Tables, Term, TermId, TermKind};
use crate::types::{self, Kind, TargetInfo};
use effects::Effects;
use jump::Jumps;
use order::Open;

pub(crate) use site::outline;

pub(crate) struct Lowered {
    pub function: Function,
    pub map: SourceMap,
    /// The functions in headers that it names.
    pub needs: Vec<Word>,
}

struct Lowering<'a> {
    ir: FunctionBuilder,
    tokens: &'a [Token],
    tables: &'a Tables,
    scope: &'a Scope<'a>,
    target_info: &'a TargetInfo,
    effects: Vec<Effects>,
    /// A term that is lowered twice keeps its sites.
    sites: Vec<site::TermSites>,
    library_sites: FxHashMap<TermId, std::ops::Range<usize>>,
    slots: Vec<Option<Slot>>,
    globals: FxHashMap<Symbol, ObjectId>,
    block_scope: ScopeId,
    jumps: Jumps,
    open: Open,
    /// Terms that have been evaluated already, with their values.
    bound: Vec<(TermId, ExprId)>,
    /// Postfix steps that wait for the end of their full expression.
    postponed: Vec<TermId>,
    /// Nothing writes to locals behind the text's back, so it is known which are uninitialised.
    sees_all_writes: bool,
    /// This code is only a guess at what unknown text does.
    is_guess: bool,
    /// The operation may not take place as it is written, so it is not said to fail for sure.
    may_not_happen: bool,
    /// The mutexes that the function sets up, and whether without attributes, once that has been asked.
    mutex_set_ups: Option<Vec<(TermId, bool)>>,
    /// The terms whose sign does not matter, once that has been asked.
    bit_patterns: Option<FxHashSet<TermId>>,
    /// The condition at hand is that of an `if` or `?:` in a macro's body.
    is_in_macros_choice: bool,
    needs: Vec<Word>,
    steps_left: usize,
}

/// `None` if it takes too many steps.
pub(crate) fn lower(
    item: &Item,
    definition: &Definition,
    tables: &Tables,
    scope: &Scope,
    is_broken: bool,
) -> Option<Lowered> {
    let target_info = scope.target_info;
    let hides_writes = |term: &Term| match &term.kind {
        TermKind::Entity(entity) => call::returns_twice(entity),
        kind => matches!(kind, TermKind::Opaque(_)),
    };
    let mut lowering = Lowering {
        ir: target_info.builder(definition.name.as_str().into(), definition.linkage),
        tokens: &item.tokens,
        tables,
        scope,
        target_info,
        effects: effects::of_all(tables),
        sites: vec![Default::default(); tables.terms.len()],
        library_sites: FxHashMap::default(),
        slots: vec![None; tables.locals.len()],
        globals: FxHashMap::default(),
        block_scope: ScopeId::default(),
        jumps: Jumps::new(tables),
        open: Open::default(),
        bound: Vec::new(),
        postponed: Vec::new(),
        sees_all_writes: !tables.terms.iter().any(hides_writes),
        is_guess: false,
        may_not_happen: false,
        mutex_set_ups: None,
        bit_patterns: None,
        is_in_macros_choice: false,
        needs: Vec::new(),
        steps_left: MAX_STEPS_PER_TOKEN * item.tokens.len(),
    };
    lowering.ir.map = SourceMap { notation: definition.result.notation(), ..outline(item, definition.name_token) };
    lowering.ir.function.result = (!definition.result.is_void()).then(|| lowering.ir_type(&definition.result));
    lowering.parameters(&definition.parameters);
    lowering.describe_parameters(definition);
    definition.lengths.iter().for_each(|&length| lowering.effect(length));
    lowering.unmarked_statement(&definition.body);
    lowering.ir.terminate(Terminator::Return(None));
    lowering.finish_jumps(is_broken);
    let (function, map) = lowering.ir.finish();
    (lowering.steps_left > 0).then_some(Lowered { function, map, needs: lowering.needs })
}

impl<'a> Lowering<'a> {
    fn term(&self, id: TermId) -> &'a Term {
        &self.tables[id]
    }

    /// Once this fails, the result is thrown away.
    fn spend(&mut self, steps: usize) -> bool {
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.steps_left > 0
    }

    fn effects(&self, id: TermId) -> Effects {
        self.effects[id.0 as usize]
    }

    fn ir_type(&self, ty: &types::Type) -> Type {
        match &ty.kind {
            Kind::Pointer(pointee) => self.pointer_to(pointee),
            Kind::Float(precision) => Type::Float { bytes: self.target_info.float_bytes(*precision) },
            _ => ty.integer().map_or(Type::Opaque, |integer| Type::Int(integer.ir())),
        }
    }

    fn pointer_to(&self, ty: &types::Type) -> Type {
        Type::Pointer { pointee: self.scope.size(ty).and_then(|size| size.try_into().ok()).unwrap_or(0) }
    }

    fn type_of(&self, expr: ExprId) -> Type {
        self.ir.function.expr(expr).ty
    }

    fn node(&mut self, kind: ExprKind, ty: Type) -> ExprId {
        self.ir.expr(kind, ty, None)
    }

    fn kept_small(&mut self, value: ExprId) -> ExprId {
        if self.ir.is_large(value) { self.ir.spill(value) } else { value }
    }

    fn any(&mut self, ty: Type) -> ExprId {
        self.node(ExprKind::Any, ty)
    }

    fn bytes(&mut self, count: u64) -> ExprId {
        self.ir.int(count.into(), IntType::unsigned(64))
    }

    fn temporary(&mut self, ty: Type) -> VarId {
        self.ir.variable(None, ty, None)
    }

    fn set(&mut self, var: VarId, value: ExprId) {
        self.ir.push(Stmt::Assign { var, value, site: None });
    }

    fn check(&mut self, kind: CheckKind, site: SiteId, obligation: Obligation) {
        self.check_all(kind, site, vec![obligation]);
    }

    fn check_all(&mut self, kind: CheckKind, site: SiteId, obligations: Vec<Obligation>) {
        self.ir.push(Stmt::Check(Check { kind, site, obligations, stops: false }));
        if self.may_not_happen {
            self.ir.push(Stmt::Check(Check { kind, site, obligations: Vec::new(), stops: false }));
        }
    }

    /// Gives the sites in a value that nothing uses their facts.
    fn discard(&mut self, value: ExprId) {
        let expr = self.ir.function.expr(value);
        if expr.site.is_some() || expr.kind.operands().next().is_some() {
            self.ir.push(Stmt::Evaluate(value));
        }
    }

    /// Hands a value to something that is not followed.
    fn release(&mut self, value: ExprId) {
        if self.type_of(value).is_pointer() { self.ir.push(Stmt::Escape(value)) } else { self.discard(value) }
    }

    fn function_symbol(&mut self, entity: &Entity) -> Symbol {
        let is_in_header =
            matches!(self.scope.get(Name::Definition(entity.name)), Some(Meaning::Defined { is_in_header: true, .. }));
        if is_in_header && !self.needs.contains(&entity.name) {
            self.needs.push(entity.name);
        }
        entity.symbol.clone()
    }

    /// Goes on in a new block.
    fn enter(&mut self, block: BlockId) {
        self.ir.jump(block);
        self.ir.switch_to(block);
    }

    /// Some executions run `emit`, and the others do not.
    fn optionally(&mut self, emit: impl FnOnce(&mut Self)) {
        let [detour, after] = self.new_blocks();
        self.ir.terminate(Terminator::Choose(vec![detour, after]));
        self.ir.switch_to(detour);
        emit(self);
        self.enter(after);
    }

    fn new_blocks<const N: usize>(&mut self) -> [BlockId; N] {
        [(); N].map(|()| self.ir.new_block())
    }
}
