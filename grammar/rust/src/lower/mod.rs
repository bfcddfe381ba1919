//! Lowers a typed body to the IR.
//!
//! The IR's memory is used only for [`outputs`]. Each integer, length and enum tag that a variable holds, directly or behind
//! references, is a variable of the IR. The borrow rules make that sound: a reference holds a copy of what it
//! points to, which nothing else can change while it lives, and lending a place mutably forgets that place.

mod assignments;
mod boundaries;
mod boundary_flow;
mod calls;
mod closures;
mod conditions;
mod control;
mod emit;
mod expressions;
mod hazards;
mod indexing;
mod intent;
mod iteration;
mod kept;
mod matches;
mod models;
mod operators;
mod outputs;
mod patterns;
mod payload;
mod places;
mod prune;
mod received;
mod returns;
mod shapes;
mod signature;
mod slots;
mod timeline;
mod values;

use invar_ir::{self as ir, BlockId, FunctionBuilder, Linkage, Role, Site, SiteId, SourceMap, Span, Symbol, VarId};
use invar_syntax::{Problem, ProblemKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::body::{Body, Callee, ExprId, ExprKind, Target};
use crate::infer::Types;
use crate::items::{ItemId, Items};
use crate::text::Location;
use crate::types::Ty;
use boundaries::Boundaries;
use kept::Kept;
use places::Place;
use returns::Returns;
use slots::{Path, Root};
use timeline::Timeline;

/// An expression of the IR. It is evaluated where it is used, so see [`Lowering::as_of`].
type Term = ir::ExprId;

pub(crate) struct Lowered {
    pub function: ir::Function,
    /// Its spans count from the start of the function.
    pub map: SourceMap,
    pub problem: Option<Problem>,
    /// The names of what it may call in ways that the IR does not show.
    pub hidden_callees: Vec<Symbol>,
}

/// Where `break` and `continue` go.
struct Jumps {
    target: Target,
    result: Place,
    exit: BlockId,
    next_round: Option<BlockId>,
}

/// Where `return` goes.
#[derive(Clone)]
enum Exit {
    Function(Ty),
    /// Out of a closure that is lowered where it is called.
    Inlined(Place, BlockId),
    /// Out of a closure whose caller is not known.
    Nowhere,
}

struct Lowering<'a, 'p> {
    items: &'a mut Items<'p>,
    body: &'a Body,
    types: &'a Types,
    function: ItemId,
    ir: FunctionBuilder,
    base: u32,
    /// For statements that need a site and have no text.
    nowhere: SiteId,
    /// The body's variables, then the temporaries.
    roots: Vec<Root>,
    generics: FxHashMap<u32, VarId>,
    timeline: Timeline,
    boundaries: Boundaries,
    kept: Kept,
    /// The expression of the statement at hand, whose value is dropped at once.
    discarded: Option<ExprId>,
    /// What has been lent mutably, so that a raw pointer may point to it.
    lent: FxHashSet<Path>,
    jumps: Vec<Jumps>,
    exit: Exit,
    returns: Returns,
    /// Where the integer in a returned `Some` or `Ok` is shown.
    payload_site: Option<SiteId>,
    /// Its documentation says when it panics, which makes that its contract.
    documents_panic: bool,
    /// The function is a test that is meant to panic, so nothing in it is checked.
    expects_panic: bool,
    emitted_calls: FxHashMap<ExprId, SiteId>,
}

pub(crate) fn lower(
    items: &mut Items,
    function: ItemId,
    linkage: Linkage,
    documents_panic: bool,
    body: &Body,
    types: &Types,
) -> Lowered {
    let declaration = items.declaration(function);
    let mut ir = FunctionBuilder::new(items.qualified_name(function), linkage, items.pointer_bits);
    let nowhere = ir.site(Site { expanded: true, ..Site::new(Span::default(), Role::Expression) });
    let mut lowering = Lowering {
        documents_panic,
        expects_panic: declaration.attributes.expects_panic,
        base: declaration.anchor.range.start as u32,
        roots: Root::of_locals(body, types),
        generics: FxHashMap::default(),
        timeline: Timeline::default(),
        boundaries: Boundaries::default(),
        kept: Kept::default(),
        discarded: None,
        lent: FxHashSet::default(),
        jumps: Vec::new(),
        exit: Exit::Nowhere,
        returns: Returns::default(),
        payload_site: None,
        emitted_calls: FxHashMap::default(),
        items,
        body,
        types,
        function,
        ir,
        nowhere,
    };
    lowering.whole_function();
    lowering.finish()
}

impl Lowering<'_, '_> {
    fn finish(mut self) -> Lowered {
        let mut problem = self.body.problem.clone();
        if !self.insert_deferred() {
            let reason = "it has too many variables and places that forget them".into();
            problem = Some(Problem { kind: ProblemKind::Skipped, reason });
        }
        self.settle_boundaries();
        if problem.as_ref().is_some_and(|problem| problem.kind == ProblemKind::Skipped) {
            self.ir.function.blocks = vec![ir::Block { stmts: Vec::new(), terminator: ir::Terminator::Return(None) }];
            self.ir.switch_to(ir::Function::ENTRY);
            self.emitted_calls.clear();
        } else {
            self.list_hazards();
        }
        prune::drop_unread_assignments(&mut self.ir.function);
        let hidden_callees = self.hidden_callees();
        let (function, map) = self.ir.finish();
        Lowered { function, map, problem, hidden_callees }
    }

    fn hidden_callees(&self) -> Vec<Symbol> {
        let hidden = (0..)
            .map(ExprId)
            .zip(&self.body.exprs)
            .filter(|(id, _)| !self.emitted_calls.contains_key(id) && self.types.library(*id).is_none());
        let name = |kind: &ExprKind| match kind {
            ExprKind::Method { name, .. } | ExprKind::Call { callee: Callee::Associated(_, name), .. } => {
                Some(name.clone())
            }
            ExprKind::Call { callee: Callee::Library(path, _), .. } => path.rsplit("::").next().map(Symbol::from),
            ExprKind::Call { callee: Callee::Function { id, .. }, .. } => {
                Some(self.items.declaration(*id).name.clone())
            }
            _ => None,
        };
        hidden.filter_map(|(_, expr)| name(&expr.kind)).collect()
    }

    fn span(&self, at: Location) -> Span {
        Span::new(at.span.start.saturating_sub(self.base), at.span.end.saturating_sub(self.base))
    }

    fn site(&mut self, at: Location, role: Role) -> SiteId {
        self.ir.site(Site { expanded: at.expanded, ..Site::new(self.span(at), role) })
    }

    /// A site for evidence to point to, whose values are not shown.
    fn evidence_at(&mut self, id: ExprId) -> SiteId {
        self.site(Location { expanded: true, ..self.body[id].at }, Role::Statement)
    }

    /// The site of a check or a call.
    fn operation(&mut self, whole: ExprId, subject: Option<ExprId>, container: Option<ExprId>) -> SiteId {
        let [subject, container] = [subject, container].map(|part| part.map(|part| self.span(self.body[part].at)));
        self.site(self.body[whole].at, Role::Operation { subject, container })
    }
}
