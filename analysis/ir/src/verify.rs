//! Checks the rules that the IR's documentation states. Front ends run it in their tests.

use crate::*;

type Verdict = Result<(), String>;

/// Names the first broken rule and where it is. It does not panic, however wrong the function is.
pub fn verify(function: &Function, map: &SourceMap) -> Result<(), String> {
    Verifier { function, map: Some(map) }.all().map_err(|fault| format!("in `{}`: {fault}", function.name))
}

/// The same without the rules about sites, for a function that has been rewritten and has no map.
pub fn verify_function(function: &Function) -> Result<(), String> {
    Verifier { function, map: None }.all().map_err(|fault| format!("in `{}`: {fault}", function.name))
}

macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        if $condition { Ok(()) } else { Err(format!($($message)+)) }
    };
}

struct Verifier<'a> {
    function: &'a Function,
    map: Option<&'a SourceMap>,
}

impl Verifier<'_> {
    fn all(&self) -> Verdict {
        self.tables()?;
        self.exprs()?;
        for (index, block) in self.function.blocks.iter().enumerate() {
            for stmt in &block.stmts {
                self.stmt_ids(stmt).map_err(|fault| format!("b{index}: {stmt:?}: {fault}"))?;
                self.stmt(stmt).map_err(|fault| format!("b{index}: `{}`: {fault}", self.function.show_stmt(stmt)))?;
            }
            self.terminator(&block.terminator).map_err(|fault| format!("b{index}: {:?}: {fault}", block.terminator))?;
        }
        Ok(())
    }

    fn tables(&self) -> Verdict {
        let Function { parameters, variables, objects, blocks, .. } = self.function;
        ensure!(!blocks.is_empty(), "there is no entry block")?;
        for (position, parameter) in parameters.iter().enumerate() {
            self.var(*parameter)?;
            ensure!(!parameters[..position].contains(parameter), "{parameter:?} is two parameters")?;
        }
        variables.iter().try_for_each(|variable| self.site(variable.site))?;
        for object in objects {
            if let Object::Local { site, .. } = object {
                self.site(*site)?;
            }
        }
        let reversed = self.map.iter().flat_map(|map| &map.sites).position(|site| site.span.start > site.span.end);
        reversed.map_or(Ok(()), |index| Err(format!("site @{index} ends before it starts")))
    }

    fn exprs(&self) -> Verdict {
        let mut shapes: Vec<(u32, u32)> = Vec::with_capacity(self.function.exprs.len());
        for (index, expr) in self.function.exprs.iter().enumerate() {
            let at = |fault| format!("expression {index}, {:?} of type {}: {fault}", expr.kind, expr.ty);
            let (mut depth, mut size) = (1, 1);
            for operand in expr.kind.operands() {
                let below = shapes.get(operand.index()).ok_or_else(|| at("an operand does not precede it".into()))?;
                (depth, size) = (depth.max(below.0 + 1), size + below.1);
            }
            ensure!(depth <= MAX_EXPR_DEPTH, "it is deeper than {MAX_EXPR_DEPTH}").map_err(at)?;
            ensure!(size <= MAX_EXPR_DEPTH.pow(2), "it has {size} nodes as a tree").map_err(at)?;
            self.site(expr.site).and_then(|()| self.expr(expr)).map_err(at)?;
            shapes.push((depth, size));
        }
        Ok(())
    }

    fn expr(&self, &Expr { ref kind, ty, .. }: &Expr) -> Verdict {
        match *kind {
            // A remark.
            ExprKind::Int(_) if ty == Type::Opaque => Ok(()),
            ExprKind::Int(value) => {
                let int = integer(ty)?;
                let finite = value != i128::MIN && value != i128::MAX;
                ensure!(finite && (int.min()..=int.max()).contains(&value), "the value is outside the type")
            }
            ExprKind::Float(_) => ensure!(matches!(ty, Type::Float { .. }), "expected a float, found {ty}"),
            ExprKind::Null | ExprKind::FunctionAddress(_) => pointer(ty),
            ExprKind::Any | ExprKind::Cast(_) => Ok(()),
            ExprKind::Var(var) => same(self.var(var)?, ty),
            ExprKind::Binary { op, left, right, .. } => {
                same(ty, self.ty(left))?;
                match op {
                    BinaryOp::Shl | BinaryOp::Shr => integer(ty).and(self.integers([Some(right)])),
                    _ if matches!(ty, Type::Float { .. }) => same(ty, self.ty(right)),
                    _ => integer(ty).and(same(ty, self.ty(right))),
                }
            }
            ExprKind::Compare { left, right, .. } => {
                integer(ty)?;
                let (left, right) = (self.ty(left), self.ty(right));
                let alike = std::mem::discriminant(&left) == std::mem::discriminant(&right);
                ensure!(alike && left != Type::Opaque, "{left} cannot be compared with {right}")
            }
            ExprKind::Load { address, .. } => pointer(self.ty(address)),
            ExprKind::Address(object) => self.object(object).and(pointer(ty)),
            ExprKind::Offset { base, index, .. } => {
                pointer(ty).and(pointer(self.ty(base))).and(self.integers([Some(index)]))
            }
            ExprKind::Field { base, .. } => pointer(ty).and(pointer(self.ty(base))),
            ExprKind::Distance { left, right, stride } => {
                ensure!(stride != 0, "the stride is zero")?;
                integer(ty).and(pointer(self.ty(left))).and(pointer(self.ty(right)))
            }
        }
    }

    /// What must hold before the statement can be printed.
    fn stmt_ids(&self, stmt: &Stmt) -> Verdict {
        let mut verdict = Ok(());
        stmt.for_each_expr(|root| verdict = verdict.clone().and(self.expr_id(root)));
        verdict?;
        stmt.defined().map(|var| self.var(var)).transpose()?;
        match stmt {
            Stmt::Begin { object, .. } => self.object(*object).map(drop),
            Stmt::Check(check) => check.obligations.iter().try_for_each(|obligation| match *obligation {
                Obligation::Initialized(Slot::Var(var)) => self.var(var).map(drop),
                Obligation::Initialized(Slot::Object(object)) => self.object(object).map(drop),
                _ => Ok(()),
            }),
            _ => Ok(()),
        }
    }

    fn stmt(&self, stmt: &Stmt) -> Verdict {
        self.site(site_of(stmt))?;
        match *stmt {
            Stmt::Assign { var, value, .. } => same(self.var(var)?, self.ty(value)),
            Stmt::Begin { object, bytes } => self.local(object).and(self.integers([bytes])),
            Stmt::Store { address, .. } | Stmt::SetStatus { handle: address, .. } | Stmt::Escape(address) => {
                pointer(self.ty(address))
            }
            Stmt::Fill { address, bytes, byte } => pointer(self.ty(address)).and(self.integers([bytes, byte])),
            Stmt::Copy { to, from, bytes } => {
                pointer(self.ty(to)).and(pointer(self.ty(from))).and(self.integers([Some(bytes)]))
            }
            Stmt::Check(ref check) => {
                ensure!(check.kind != CheckKind::Precondition, "only the analysis makes precondition checks")?;
                check.obligations.iter().try_for_each(|obligation| self.obligation(*obligation))
            }
            Stmt::Assume { condition, .. } => testable(self.ty(condition)),
            Stmt::Input { var, low, high, .. } => integer(self.var(var)?).and(self.integers([low, high])),
            Stmt::Call(Call { callee: Callee::Pointer(callee), .. }) => pointer(self.ty(callee)),
            Stmt::Allocate { var, bytes, .. } => pointer(self.var(var)?).and(self.integers([bytes])),
            Stmt::StringLength { var, address, .. } => integer(self.var(var)?).and(pointer(self.ty(address))),
            Stmt::Call(_) | Stmt::Declare(_) | Stmt::Evaluate(_) | Stmt::Forget(_) | Stmt::Mark(_) => Ok(()),
        }
    }

    fn obligation(&self, obligation: Obligation) -> Verdict {
        match obligation {
            Obligation::NonZero(value) => testable(self.ty(value)),
            Obligation::Below { value, limit, .. } => self.integers([Some(value), Some(limit)]),
            Obligation::Fits(value) => {
                let computed = matches!(self.function.expr(value).kind, ExprKind::Binary { .. } | ExprKind::Cast(_));
                ensure!(computed, "only an operation or a cast can fail to fit").and(self.integers([Some(value)]))
            }
            Obligation::Inside { address, bytes } => pointer(self.ty(address)).and(self.integers([Some(bytes)])),
            Obligation::Initialized(Slot::Var(_)) => Ok(()),
            Obligation::Initialized(Slot::Object(object)) => self.local(object),
            Obligation::Not { handle, .. } => pointer(self.ty(handle)),
        }
    }

    fn terminator(&self, terminator: &Terminator) -> Verdict {
        terminator.operand().map_or(Ok(()), |operand| self.expr_id(operand))?;
        for target in terminator.successors() {
            ensure!(target.index() < self.function.blocks.len(), "there is no block {target}")?;
        }
        match *terminator {
            Terminator::Branch { condition, .. } => testable(self.ty(condition)),
            Terminator::Switch { value, ref cases, site, .. } => {
                let mut ranges: Vec<_> = cases.iter().map(|case| (case.low, case.high)).collect();
                ranges.sort_unstable();
                ensure!(ranges.iter().all(|(low, high)| low <= high), "a case is empty")?;
                ensure!(ranges.windows(2).all(|pair| pair[0].1 < pair[1].0), "two cases overlap")?;
                self.site(site).and(self.integers([Some(value)]))
            }
            Terminator::Return(Some(value)) => {
                same(self.function.result.ok_or("the function has no result")?, self.ty(value))
            }
            Terminator::Jump(_) | Terminator::Choose(_) | Terminator::Return(None) | Terminator::Stop => Ok(()),
        }
    }

    fn ty(&self, id: ExprId) -> Type {
        self.function.expr(id).ty
    }

    fn integers<const N: usize>(&self, ids: [Option<ExprId>; N]) -> Verdict {
        ids.into_iter().flatten().try_for_each(|id| integer(self.ty(id)).map(drop))
    }

    fn expr_id(&self, id: ExprId) -> Verdict {
        ensure!(id.index() < self.function.exprs.len(), "there is no expression {}", id.0)
    }

    fn var(&self, id: VarId) -> Result<Type, String> {
        let variable = self.function.variables.get(id.index());
        variable.map(|variable| variable.ty).ok_or_else(|| format!("there is no variable {}", id.0))
    }

    fn object(&self, id: ObjectId) -> Result<&Object, String> {
        self.function.objects.get(id.index()).ok_or_else(|| format!("there is no object {}", id.0))
    }

    fn local(&self, id: ObjectId) -> Verdict {
        ensure!(matches!(self.object(id)?, Object::Local { .. }), "the object is not a local")
    }

    fn site(&self, id: Option<SiteId>) -> Verdict {
        id.map_or(Ok(()), |id| ensure!(self.map.is_none_or(|map| map.site(id).is_some()), "there is no site {id}"))
    }
}

fn site_of(stmt: &Stmt) -> Option<SiteId> {
    match *stmt {
        Stmt::Assign { site, .. } | Stmt::Store { site, .. } | Stmt::Assume { evidence: site, .. } => site,
        Stmt::Check(Check { site, .. })
        | Stmt::Call(Call { site, .. })
        | Stmt::Input { site, .. }
        | Stmt::Allocate { site, .. }
        | Stmt::SetStatus { site, .. }
        | Stmt::StringLength { site, .. }
        | Stmt::Mark(
            Mark::Statement(site)
            | Mark::Outcome { site, .. }
            | Mark::LoopHead(site)
            | Mark::LoopBody(site)
            | Mark::LoopExit(site)
            | Mark::Passed(site),
        ) => Some(site),
        _ => None,
    }
}

/// Pointers are of one type, whatever they point to.
fn same(expected: Type, found: Type) -> Verdict {
    ensure!(expected == found || (expected.is_pointer() && found.is_pointer()), "expected {expected}, found {found}")
}

fn integer(ty: Type) -> Result<IntType, String> {
    ty.as_int().ok_or_else(|| format!("expected an integer, found {ty}"))
}

fn pointer(ty: Type) -> Verdict {
    ensure!(ty.is_pointer(), "expected a pointer, found {ty}")
}

fn testable(ty: Type) -> Verdict {
    ensure!(ty.is_pointer() || ty.as_int().is_some(), "expected an integer or a pointer, found {ty}")
}
