//! Turns a function into the body that is analysed: small callees inlined, short loops unrolled, and
//! the syntactic facts that the transfer functions consult.

mod booleans;
mod cases;
mod control;
mod entry;
mod escape;
mod flags;
mod graph;
mod inline;
mod liveness;
mod loops;
mod outcomes;
mod parities;
mod patterns;
mod remarks;
mod sink;
mod unroll;

use invar_ir::{
    Expr, ExprId, ExprKind, Function, ObjectId, Obligation, SiteId, Slot, Stmt, Terminator, Type, VarId, Variable,
};
use invar_summary::ParameterSet;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use cases::case_of;
pub(crate) use control::{Control, Guard};
pub(crate) use entry::ParameterCell;
pub(crate) use escape::Escapes;
pub(crate) use flags::{Flags, Predicate};
pub(crate) use graph::Graph;
pub(crate) use inline::{OriginRole, Origins, make_template};
pub(crate) use liveness::Liveness;
pub(crate) use loops::LoopShape;
pub(crate) use patterns::{mentions, uncast};
pub(crate) use remarks::Remarks;

use crate::effort::{Effort, Keep, Loops};
use crate::environment::Environment;
use crate::weight::weight;

pub(crate) struct Body {
    pub(crate) function: Function,
    pub(crate) origins: Origins,
    pub(crate) remarks: Remarks,
    /// For each block of an unrolled round, the block that it is a copy of.
    originals: FxHashMap<u32, u32>,
    pub(crate) graph: Graph,
    /// For each block, whether a return can follow it.
    pub(crate) may_return: Vec<bool>,
    pub(crate) liveness: Liveness,
    pub(crate) escapes: Escapes,
    pub(crate) flags: Flags,
    /// If states are sets of parity maps: for each block, the variables that take the place of its flags.
    pub(crate) parity_keys: Vec<Vec<VarId>>,
    /// For each integer parameter, a variable that keeps its value on entry.
    pub(crate) entry_values: Vec<Option<VarId>>,
    /// Whether the summary says what memory holds.
    pub(crate) follows_memory: bool,
    /// For each pointer parameter, a variable that keeps its value on entry. It is empty where that costs too much.
    pub(crate) entry_pointers: Vec<Option<VarId>>,
    /// The cells whose values on entry are kept.
    pub(crate) initial_cells: Vec<ParameterCell>,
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
            verify(&function, "inlining");
        }
        let inlinable = inline::is_small(&function).then(|| function.clone());
        let mut escapes = Escapes::new(&function, |call| {
            environment.callee(&function, call).map_or(ParameterSet::ALL, |(_, callee)| callee.summary.keeps)
        });
        if effort.loops == Loops::Havoc {
            escapes.give_up();
        }
        let follows_memory = effort.follows_memory;
        let keeps_memory = effort.keeps_memory(weight(&function), || Graph::new(&function).heads().next().is_some());
        let initial_cells = if keeps_memory { entry::initial_cells(&function, environment) } else { Vec::new() };
        let entry_values = entry::keep_values(&mut function, |ty| ty.as_int().is_some());
        let entry_pointers =
            if keeps_memory { entry::keep_values(&mut function, Type::is_pointer) } else { Vec::new() };
        verify(&function, "keeping the entry values");
        let mut pinned: Vec<VarId> = entry_values.iter().chain(&entry_pointers).flatten().copied().collect();

        sink::sink_steps(&mut function);
        verify(&function, "sinking steps");
        let disjuncts = effort.disjuncts(weight(&function));
        let with_cases = cases::results_with_cases(&function, environment);
        let mut predicates =
            if disjuncts > 1 { flags::predicates(&function, &with_cases, keeps_memory) } else { Vec::new() };
        if !effort.separates_by_names(weight(&function)) {
            predicates.retain(|predicate| function.variable(predicate.var).name.is_none());
        }
        booleans::branch_on_comparisons(&mut function, &predicates);
        verify(&function, "branching on comparisons");
        if !with_cases.is_empty() {
            cases::split_calls(&mut function, environment, &predicates);
            verify(&function, "splitting calls");
        }
        let parities = effort.parities(weight(source));
        if parities > 0 {
            parities::end_blocks_at_assignments(&mut function);
            verify(&function, "ending blocks at assignments");
        }
        let mut graph = Graph::new(&function);
        let remembered = if disjuncts > 2 { outcomes::remember_outcomes(&mut function, &graph) } else { Vec::new() };
        if !remembered.is_empty() {
            verify(&function, "remembering outcomes");
            graph = Graph::new(&function);
        }
        predicates.extend(remembered.iter().map(|&(flag, _)| Predicate::is_zero(flag)));
        pinned.extend(remembered.iter().map(|&(flag, _)| flag));
        let (mut entered, mut originals) = (Vec::new(), FxHashMap::default());
        if effort.unrolls && unroll::unroll_loops(&mut function, &graph, &mut entered, &mut originals) {
            verify(&function, "unrolling");
            graph = Graph::new(&function);
        }
        predicates.extend(entered.iter().map(|&var| Predicate::is_zero(var)));
        pinned.extend(&entered);
        // What `if (out) *out = 1;` does can be told only while a null pointer is kept apart.
        let optional = entry_pointers
            .iter()
            .flatten()
            .copied()
            .filter(|&var| disjuncts > 3 && flags::is_optional(&function, &graph, var));
        for var in optional.collect::<Vec<_>>() {
            entered.push(var);
            predicates.extend(Some(Predicate::is_zero(var)).filter(|new| !predicates.contains(new)));
        }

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
        let (remarks, may_return) = (Remarks::of(&function), blocks_that_may_return(&function, &graph, environment));
        Self {
            checked_objects,
            function,
            origins,
            remarks,
            may_return,
            originals,
            graph,
            liveness,
            escapes,
            flags,
            parity_keys,
            entry_values,
            follows_memory,
            entry_pointers,
            initial_cells,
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

fn blocks_that_may_return(function: &Function, graph: &Graph, environment: &Environment) -> Vec<bool> {
    let never_returns = |stmt: &Stmt| matches!(stmt, Stmt::Call(call) if environment.callee(function, call).is_some_and(|it| it.1.summary.postcondition.is_none()));
    let returns = |&block: &u32| matches!(function.blocks[block as usize].terminator, Terminator::Return(_));
    let mut pending: Vec<u32> = graph.wto.order().iter().copied().filter(returns).collect();
    let mut may_return = vec![false; function.blocks.len()];
    while let Some(block) = pending.pop().map(|block| block as usize) {
        if !may_return[block] && !function.blocks[block].stmts.iter().any(never_returns) {
            may_return[block] = true;
            pending.extend(&graph.predecessors[block]);
        }
    }
    may_return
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

/// The transfer functions rely on the IR's rules, so debug builds check that each rewriting pass keeps them.
fn verify(function: &Function, pass: &str) {
    if cfg!(debug_assertions)
        && let Err(fault) = invar_ir::verify_function(function)
    {
        panic!("after {pass}: {fault}");
    }
}

fn add_temporary(function: &mut Function, ty: Type) -> VarId {
    function.variables.push(Variable { name: None, ty, site: None });
    VarId(function.variables.len() as u32 - 1)
}

fn add_expr(function: &mut Function, kind: ExprKind, ty: Type) -> ExprId {
    function.exprs.push(Expr { kind, ty, site: None });
    ExprId(function.exprs.len() as u32 - 1)
}
