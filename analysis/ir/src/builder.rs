//! Builds a function and its source map together.

use std::hash::Hash;

use xxhash_rust::xxh3::Xxh3Default;

use crate::*;

/// Statements go to the current block. After a terminator they go to a fresh block that nothing enters.
pub struct FunctionBuilder {
    pub function: Function,
    pub map: SourceMap,
    current: Option<BlockId>,
    /// The depth and the size as a tree of each expression.
    shapes: Vec<(u32, u32)>,
}

impl FunctionBuilder {
    pub fn new(name: Symbol, linkage: Linkage, pointer_bits: u8) -> Self {
        let function = Function {
            name,
            linkage,
            parameters: Vec::new(),
            result: None,
            pointer_bits,
            variables: Vec::new(),
            objects: Vec::new(),
            exprs: Vec::new(),
            blocks: vec![Block { stmts: Vec::new(), terminator: Terminator::Stop }],
            fingerprint: 0,
        };
        Self { function, map: SourceMap::default(), current: Some(Function::ENTRY), shapes: Vec::new() }
    }

    /// The same for a big-endian target.
    pub fn big_endian(name: Symbol, linkage: Linkage, pointer_bits: u8) -> Self {
        let mut builder = Self::new(name, linkage, pointer_bits);
        builder.object(Object::Global(Function::BIG_ENDIAN.into()));
        builder
    }

    pub fn site(&mut self, site: Site) -> SiteId {
        SiteId(append(&mut self.map.sites, site))
    }

    pub fn variable(&mut self, name: Option<Symbol>, ty: Type, site: Option<SiteId>) -> VarId {
        VarId(append(&mut self.function.variables, Variable { name, ty, site }))
    }

    pub fn object(&mut self, object: Object) -> ObjectId {
        ObjectId(append(&mut self.function.objects, object))
    }

    pub fn expr(&mut self, kind: ExprKind, ty: Type, site: Option<SiteId>) -> ExprId {
        let shape = kind
            .operands()
            .map(|operand| self.shapes[operand.index()])
            .fold((1, 1u32), |total, below| (total.0.max(below.0 + 1), total.1.saturating_add(below.1)));
        self.shapes.push(shape);
        ExprId(append(&mut self.function.exprs, Expr { kind, ty, site }))
    }

    pub fn int(&mut self, value: i128, ty: IntType) -> ExprId {
        self.expr(ExprKind::Int(value), Type::Int(ty), None)
    }

    pub fn read(&mut self, var: VarId) -> ExprId {
        self.expr(ExprKind::Var(var), self.function.variable(var).ty, None)
    }

    /// Whether the expression must go into a temporary before more is built on it.
    pub fn is_large(&self, expr: ExprId) -> bool {
        let (depth, size) = self.shapes[expr.index()];
        depth >= MAX_EXPR_DEPTH / 2 || size >= 4 * MAX_EXPR_DEPTH
    }

    /// Evaluates the expression now, and gives a read of the temporary that holds it.
    pub fn spill(&mut self, value: ExprId) -> ExprId {
        let var = self.variable(None, self.function.expr(value).ty, None);
        self.push(Stmt::Assign { var, value, site: None });
        self.read(var)
    }

    pub fn new_block(&mut self) -> BlockId {
        BlockId(append(&mut self.function.blocks, Block { stmts: Vec::new(), terminator: Terminator::Stop }))
    }

    pub fn current_block(&mut self) -> BlockId {
        let block = self.current.unwrap_or_else(|| self.new_block());
        *self.current.insert(block)
    }

    /// Continues in `block`. The block that is left keeps the terminator it has, at first `Stop`.
    pub fn switch_to(&mut self, block: BlockId) {
        self.current = Some(block);
    }

    pub fn push(&mut self, stmt: Stmt) {
        let block = self.current_block();
        self.function.blocks[block.index()].stmts.push(stmt);
    }

    pub fn terminate(&mut self, terminator: Terminator) {
        let block = self.current_block();
        self.function.blocks[block.index()].terminator = terminator;
        self.current = None;
    }

    /// Jumps to `target`, unless the current block has already ended.
    pub fn jump(&mut self, target: BlockId) {
        if self.current.is_some() {
            self.terminate(Terminator::Jump(target));
        }
    }

    /// A block that is still open returns.
    pub fn finish(mut self) -> (Function, SourceMap) {
        if self.current.is_some() {
            self.terminate(Terminator::Return(None));
        }
        let mut hasher = Xxh3Default::new();
        self.function.hash(&mut hasher);
        self.function.fingerprint = hasher.digest128();
        self.function.exprs.shrink_to_fit();
        self.function.blocks.iter_mut().for_each(|block| block.stmts.shrink_to_fit());
        self.map.sites.shrink_to_fit();
        (self.function, self.map)
    }
}

fn append<T>(table: &mut Vec<T>, entry: T) -> u32 {
    table.push(entry);
    (table.len() - 1) as u32
}
