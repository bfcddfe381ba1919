//! Turns a function into the body that is analysed: small callees inlined, short loops unrolled, and
//! the syntactic facts that the transfer functions consult.

mod booleans;
mod control;
mod escape;
mod flags;
mod graph;
mod inline;
mod liveness;
mod loops;
mod outcomes;
mod parities;
mod patterns;
mod sink;
mod unroll;

use invar_ir::{
    Expr, ExprId, ExprKind, Extent, Function, ObjectId, Obligation, SiteId, Slot, Stmt, Type, VarId, Variable,
};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use control::{Control, Guard};
pub(crate) use escape::Escapes;
pub(crate) use flags::{Flags, Predicate};
pub(crate) use graph::Graph;
pub(crate) use inline::{OriginRole, Origins, Template};
pub(crate) use liveness::Liveness;
pub(crate) use loops::LoopShape;
pub(crate) use patterns::{block_weight, mentions, uncast, weight};

use crate::effort::{Effort, Keep, Loops};
use crate::summary::Environment;
use crate::triage::intent::Remarks;

pub(crate) struct Body {
    pub(crate) function: Function,
    pub(crate) origins: Origins,
    pub(crate) remarks: Remarks,
    /// For each block of an unrolled round, the block that it is a copy of.
    originals: FxHashMap<u32, u32>,
    pub(crate) graph: Graph,
    pub(crate) liveness: Liveness,
    pub(crate) escapes: Escapes,
    pub(crate) flags: Flags,
    /// If states are sets of parity maps: for each block, the variables that take the place of its flags.
    pub(crate) parity_keys: Vec<Vec<VarId>>,
    /// For each integer parameter, a variable that keeps its value on entry.
    pub(crate) entry_values: Vec<Option<VarId>>,
    /// Variables that are kept although nothing reads them.
    pub(crate) pinned: Vec<bool>,
    /// Variables that some path may read before it writes them.
    pub(crate) doubtful: Vec<bool>,
    /// Local objects whose reads are checked for being initialised.
    pub(crate) checked_objects: FxHashSet<ObjectId>,
    /// The function after inlining alone, if it is small enough to be inlined in turn.
    pub(crate) inlinable: Option<Function>,
}

impl Body {
    pub(crate) fn new(source: &Function, environment: &Environment, effort: &Effort) -> Self {
        let mut function = source.clone();
        let mut origins = Origins::default();
        if effort.inlines {
            inline::inline_calls(&mut function, environment, &mut origins);
        }
        let inlinable = inline::is_small(&function).then(|| function.clone());
        let mut escapes = Escapes::new(&function, |name| environment.callees.get(name).map(|callee| callee.keeps));
        if effort.loops == Loops::Forget {
            escapes.give_up();
        }
        let entry_values = keep_entry_values(&mut function);
        let mut pinned: Vec<VarId> = entry_values.iter().flatten().copied().collect();

        sink::sink_steps(&mut function);
        let disjuncts = effort.disjuncts(weight(&function));
        let mut predicates = if disjuncts > 1 { flags::predicates(&function) } else { Vec::new() };
        if !effort.separates_by_names(weight(&function)) {
            predicates.retain(|predicate| function.variable(predicate.var).name.is_none());
        }
        booleans::branch_on_comparisons(&mut function, &predicates);
        let parities = effort.parities(weight(source));
        if parities > 0 {
            parities::end_blocks_at_assignments(&mut function);
        }
        let mut graph = Graph::new(&function);
        let remembered = if disjuncts > 2 { outcomes::remember_outcomes(&mut function, &graph) } else { Vec::new() };
        if !remembered.is_empty() {
            graph = Graph::new(&function);
        }
        predicates.extend(remembered.iter().map(|&(flag, _)| Predicate::is_zero(flag)));
        pinned.extend(remembered.iter().map(|&(flag, _)| flag));
        let (mut entered, mut originals) = (Vec::new(), FxHashMap::default());
        if effort.unrolls && unroll::unroll_loops(&mut function, &graph, &mut entered, &mut originals) {
            graph = Graph::new(&function);
        }
        predicates.extend(entered.iter().map(|&var| Predicate::is_zero(var)));
        pinned.extend(&entered);

        if effort.keep == Keep::Guards {
            pinned.extend(graph.heads().flat_map(|head| LoopShape::new(&function, &graph, head).guard_variables));
        }

        let liveness = Liveness::of_variables(&function, &graph);
        let flags = Flags::new(&function, &graph, predicates, &entered, &remembered, disjuncts << parities);
        let doubtful = liveness.doubtful(&function);
        let mut is_pinned: Vec<bool> =
            function.variables.iter().map(|variable| effort.keep == Keep::Names && variable.name.is_some()).collect();
        pinned.iter().for_each(|var| is_pinned[var.index()] = true);
        let parity_keys =
            if parities > 0 { parities::keys(&function, &liveness, &is_pinned, parities) } else { Vec::new() };
        let checked_objects = checked_objects(&function);
        Self {
            checked_objects,
            function,
            origins,
            remarks: Remarks::of(source),
            originals,
            graph,
            liveness,
            escapes,
            flags,
            parity_keys,
            entry_values,
            pinned: is_pinned,
            doubtful,
            inlinable,
        }
    }

    /// The block itself, or the one in a loop that it is an unrolled copy of.
    pub(crate) fn original(&self, block: u32) -> u32 {
        self.originals.get(&block).copied().unwrap_or(block)
    }

    /// Whether the block's test can end a loop, in an unrolled round too.
    pub(crate) fn ends_loop(&self, block: u32) -> bool {
        self.graph.ends_loop(self.original(block))
    }

    /// The function's own site that stands for `site`: itself, or the call that it was inlined at.
    pub(crate) fn own_site(&self, site: SiteId) -> SiteId {
        self.origins.get(site).map_or(site, |origin| origin.call)
    }
}

fn checked_objects(function: &Function) -> FxHashSet<ObjectId> {
    let obligations = function.blocks.iter().flat_map(|block| &block.stmts).flat_map(|stmt| match stmt {
        Stmt::Check(check) => &check.obligations[..],
        _ => &[],
    });
    let object = |obligation: &Obligation| match *obligation {
        Obligation::Initialized(Slot::Object(object)) => Some(object),
        _ => None,
    };
    obligations.filter_map(object).collect()
}

fn keep_entry_values(function: &mut Function) -> Vec<Option<VarId>> {
    let forgets_all = function.blocks.iter().any(|block| block.stmts.contains(&Stmt::Forget(Extent::Everything)));
    let mut assigned = vec![forgets_all; function.variables.len()];
    for var in function.blocks.iter().flat_map(|block| &block.stmts).filter_map(Stmt::defined) {
        assigned[var.index()] = true;
    }
    let mut copies = Vec::new();
    let mut entry_values = Vec::new();
    for parameter in function.parameters.clone() {
        let ty = function.variable(parameter).ty;
        entry_values.push(ty.as_int().map(|_| {
            if !assigned[parameter.index()] {
                return parameter;
            }
            let var = add_temporary(function, ty);
            copies.push(Stmt::Assign { var, value: add_expr(function, ExprKind::Var(parameter), ty), site: None });
            var
        }));
    }
    graph::prepend_entry(function, copies);
    entry_values
}

fn add_temporary(function: &mut Function, ty: Type) -> VarId {
    function.variables.push(Variable { name: None, ty, site: None });
    VarId(function.variables.len() as u32 - 1)
}

fn add_expr(function: &mut Function, kind: ExprKind, ty: Type) -> ExprId {
    function.exprs.push(Expr { kind, ty, site: None });
    ExprId(function.exprs.len() as u32 - 1)
}
