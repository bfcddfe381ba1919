//! The IR as text, for tests, debugging and flow graphs.
//!
//! Blocks read `b0`, temporaries `%3`, objects `&name` and sites `@7`. A name that several
//! variables share gets the variable's number, as in `i.4`. `+%` wraps, `i32[p]` is the memory at
//! `p`, and a line that starts with `#` is a mark. Sites on expressions are left out.

use std::fmt::{self, Display, Formatter, from_fn};

use crate::*;

impl Display for Function {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let declared = |var: VarId| format!("{}: {}", self.show_var(var), self.variable(var).ty);
        let parameters: Vec<_> = self.parameters.iter().copied().map(declared).collect();
        write!(f, "fn {}({})", short_name(&self.name), parameters.join(", "))?;
        writeln!(f, "{}", optional(" -> ", self.result))?;
        for var in (0..self.variables.len() as u32).map(VarId).filter(|var| !self.parameters.contains(var)) {
            writeln!(f, "    var {}", declared(var))?;
        }
        for block in (0..self.blocks.len() as u32).map(BlockId) {
            writeln!(f, "{block}:")?;
            self.block_lines(block).iter().try_for_each(|line| writeln!(f, "    {line}"))?;
        }
        Ok(())
    }
}

impl Function {
    /// One line for each statement of the block, then one for its terminator.
    pub fn block_lines(&self, id: BlockId) -> Vec<String> {
        let block = self.block(id);
        let stmts = block.stmts.iter().map(|stmt| self.show_stmt(stmt).to_string());
        stmts.chain([self.show_terminator(&block.terminator).to_string()]).collect()
    }

    pub fn show_var(&self, id: VarId) -> impl Display {
        from_fn(move |f| match &self.variable(id).name {
            None => write!(f, "%{}", id.0),
            Some(name) if self.variables[..id.index()].iter().any(|other| other.name.as_ref() == Some(name)) => {
                write!(f, "{name}.{}", id.0)
            }
            Some(name) => f.write_str(name),
        })
    }

    pub fn show_expr(&self, id: ExprId) -> impl Display {
        from_fn(move |f| self.write_expr(f, id))
    }

    pub fn show_stmt(&self, stmt: &Stmt) -> impl Display {
        from_fn(move |f| self.write_stmt(f, stmt))
    }

    pub fn show_terminator(&self, terminator: &Terminator) -> impl Display {
        from_fn(move |f| match terminator {
            Terminator::Jump(target) => write!(f, "goto {target}"),
            Terminator::Branch { condition, then, otherwise } => {
                write!(f, "if {} goto {then} else {otherwise}", self.show_expr(*condition))
            }
            Terminator::Switch { value, cases, default, site } => {
                write!(f, "switch {} {{ ", self.show_expr(*value))?;
                for SwitchCase { low, high, target } in cases {
                    write!(f, "{low}{} => {target}, ", optional("..=", (low != high).then_some(high)))?;
                }
                write!(f, "_ => {default} }}{}", optional(" ", *site))
            }
            Terminator::Choose(targets) => write!(f, "goto any of {}", listed(targets, ", ")),
            Terminator::Return(value) => write!(f, "return{}", self.optional_expr(" ", *value)),
            Terminator::Stop => f.write_str("stop"),
        })
    }

    fn show_object(&self, id: ObjectId) -> impl Display {
        from_fn(move |f| match &self.objects[id.index()] {
            Object::Local { name, .. } | Object::Global(name) => f.write_str(name),
            Object::Literal(bytes) => write!(f, "\"{}\"", bytes.strip_suffix(&[0]).unwrap_or(bytes).escape_ascii()),
        })
    }

    /// An expression inside another, in parentheses if it has an infix operator.
    fn operand(&self, id: ExprId) -> impl Display {
        from_fn(move |f| match self.expr(id).kind {
            ExprKind::Binary { op: BinaryOp::Min | BinaryOp::Max, .. } => self.write_expr(f, id),
            ExprKind::Binary { .. }
            | ExprKind::Compare { .. }
            | ExprKind::Offset { .. }
            | ExprKind::Field { .. }
            | ExprKind::Distance { .. } => write!(f, "({})", self.show_expr(id)),
            _ => self.write_expr(f, id),
        })
    }

    fn optional_expr(&self, prefix: &'static str, id: Option<ExprId>) -> impl Display {
        optional(prefix, id.map(|id| self.show_expr(id)))
    }

    fn write_expr(&self, f: &mut Formatter, id: ExprId) -> fmt::Result {
        let Expr { ref kind, ty, .. } = *self.expr(id);
        let operand = |id| self.operand(id);
        match *kind {
            ExprKind::Int(value) => write!(f, "{value}"),
            ExprKind::Float(bits) => write!(f, "{:?}", f64::from_bits(bits)),
            ExprKind::Null => f.write_str("null"),
            ExprKind::Any => write!(f, "any {ty}"),
            ExprKind::Var(var) => self.show_var(var).fmt(f),
            ExprKind::Binary { op: op @ (BinaryOp::Min | BinaryOp::Max), left, right, .. } => {
                write!(f, "{op}({}, {})", self.show_expr(left), self.show_expr(right))
            }
            ExprKind::Binary { op, left, right, overflow } => {
                let may_wrap = matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul | BinaryOp::Shl);
                let wraps = may_wrap && overflow == Overflow::Wraps && ty.as_int().is_some_and(|int| int.bits != 0);
                write!(f, "{} {op}{} {}", operand(left), if wraps { "%" } else { "" }, operand(right))
            }
            ExprKind::Compare { op, left, right } => write!(f, "{} {op} {}", operand(left), operand(right)),
            ExprKind::Cast(value) => write!(f, "{ty}({})", self.show_expr(value)),
            ExprKind::Load { address, .. } => write!(f, "{ty}[{}]", self.show_expr(address)),
            ExprKind::Address(object) => write!(f, "&{}", self.show_object(object)),
            ExprKind::FunctionAddress(ref name) => write!(f, "&{name}"),
            ExprKind::Offset { base, index, stride, length } => {
                write!(f, "{} + {} * {stride}{}", operand(base), operand(index), optional(" of ", length))
            }
            ExprKind::Field { base, offset } => write!(f, "{} + {offset}", operand(base)),
            ExprKind::Distance { left, right, stride } => {
                write!(f, "({} - {}) / {stride}", operand(left), operand(right))
            }
        }
    }

    fn write_stmt(&self, f: &mut Formatter, stmt: &Stmt) -> fmt::Result {
        let expr = |id| self.show_expr(id);
        if let Some(var) = stmt.defined() {
            write!(f, "{} = ", self.show_var(var))?;
        }
        match *stmt {
            Stmt::Assign { value, site, .. } => write!(f, "{}{}", expr(value), optional(" ", site)),
            Stmt::Declare(_) => f.write_str("uninitialized"),
            Stmt::Begin { object, bytes } => {
                write!(f, "begin {}{}", self.show_object(object), self.optional_expr(" bytes ", bytes))
            }
            Stmt::Store { address, value, site } => {
                write!(f, "{}[{}] = {}{}", self.expr(value).ty, expr(address), expr(value), optional(" ", site))
            }
            Stmt::Fill { address, bytes, byte } => {
                let (bytes, byte) = (self.optional_expr(" bytes ", bytes), self.optional_expr(" with ", byte));
                write!(f, "fill {}{bytes}{byte}", expr(address))
            }
            Stmt::Copy { to, from, bytes } => write!(f, "copy {} to {} bytes {}", expr(from), expr(to), expr(bytes)),
            Stmt::Evaluate(value) => write!(f, "evaluate {}", expr(value)),
            Stmt::Check(Check { kind, site, ref obligations, stops }) => {
                let obligations = listed(obligations.iter().map(|each| self.show_obligation(*each)), ", ");
                write!(f, "check {}: {obligations}{} {site}", kind.name(), if stops { " or stop" } else { "" })
            }
            Stmt::Assume { condition, evidence } => write!(f, "assume {}{}", expr(condition), optional(" ", evidence)),
            Stmt::Input { low, high, source, site, .. } => {
                let (low, high) = (self.optional_expr(" from ", low), self.optional_expr(" to ", high));
                write!(f, "input {}{low}{high} {site}", lowercase(source))
            }
            Stmt::Call(Call { ref callee, ref arguments, site, .. }) => {
                match callee {
                    Callee::Named(name) => write!(f, "call {}", short_name(name))?,
                    Callee::Pointer(pointer) => write!(f, "call *{}", self.operand(*pointer))?,
                }
                write!(f, "({}) {site}", listed(arguments.iter().copied().map(expr), ", "))
            }
            Stmt::Allocate { bytes, zeroed, may_fail, site, .. } => {
                let (zeroed, or_null) = (if zeroed { " zeroed" } else { "" }, if may_fail { " or null" } else { "" });
                write!(f, "allocate{}{zeroed}{or_null} {site}", self.optional_expr(" bytes ", bytes))
            }
            Stmt::SetStatus { handle, status, site } => {
                write!(f, "{} becomes {} {site}", self.operand(handle), lowercase(status))
            }
            Stmt::StringLength { address, site, .. } => write!(f, "length of {} {site}", self.operand(address)),
            Stmt::Escape(pointer) => write!(f, "escape {}", expr(pointer)),
            Stmt::Forget(extent) => write!(f, "forget {}", lowercase(extent)),
            Stmt::Mark(mark) => mark.fmt(f),
        }
    }

    fn show_obligation(&self, obligation: Obligation) -> impl Display {
        let operand = |id| self.operand(id);
        from_fn(move |f| match obligation {
            Obligation::NonZero(value) => self.write_expr(f, value),
            Obligation::Below { value, limit, inclusive } => {
                write!(f, "0 <= {} {} {}", operand(value), if inclusive { "<=" } else { "<" }, operand(limit))
            }
            Obligation::Fits(value) => write!(f, "{} fits {}", operand(value), self.expr(value).ty),
            Obligation::Inside { address, bytes } => write!(f, "{} bytes at {}", operand(bytes), operand(address)),
            Obligation::Initialized(Slot::Var(var)) => write!(f, "{} is set", self.show_var(var)),
            Obligation::Initialized(Slot::Object(object)) => write!(f, "{} is set", self.show_object(object)),
            Obligation::Not { handle, status } => write!(f, "{} is not {}", operand(handle), lowercase(status)),
        })
    }
}

fn optional(prefix: &'static str, value: Option<impl Display>) -> impl Display {
    from_fn(move |f| value.iter().try_for_each(|value| write!(f, "{prefix}{value}")))
}

fn listed(items: impl IntoIterator<Item: Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

fn lowercase(variant: impl fmt::Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

impl Display for Mark {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Statement(site) => write!(f, "# statement {site}"),
            Self::Outcome { site, truth } => write!(f, "# {truth} {site}"),
            Self::LoopHead(site) => write!(f, "# loop head {site}"),
            Self::LoopBody(site) => write!(f, "# loop body {site}"),
            Self::LoopExit(site) => write!(f, "# loop exit {site}"),
            Self::Passed(site) => write!(f, "# passed {site}"),
        }
    }
}

impl Display for BlockId {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "b{}", self.0)
    }
}

impl Display for SiteId {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "@{}", self.0)
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match *self {
            Self::Int(IntType::BOOL) => f.write_str("bool"),
            Self::Int(IntType { bits: 0, signed }) => f.write_str(if signed { "int" } else { "nat" }),
            Self::Int(IntType { bits, signed }) => write!(f, "{}{bits}", if signed { 'i' } else { 'u' }),
            Self::Pointer { .. } => f.write_str("ptr"),
            Self::Float { bytes } => write!(f, "f{}", u32::from(bytes) * 8),
            Self::Opaque => f.write_str("opaque"),
        }
    }
}

impl Display for BinaryOp {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::Div => "/",
            Self::Rem => "%",
            Self::Shl => "<<",
            Self::Shr => ">>",
            Self::And => "&",
            Self::Or => "|",
            Self::Xor => "^",
            Self::Min => "min",
            Self::Max => "max",
        })
    }
}

impl Display for Comparison {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Eq => "==",
            Self::Ne => "!=",
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Gt => ">",
            Self::Ge => ">=",
        })
    }
}
