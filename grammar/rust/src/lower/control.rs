//! Blocks, branches, loops and jumps.

use invar_ir::{BlockId, Mark, Role, Site, SiteId, Terminator};

use super::assignments::Hint;
use super::places::Place;
use super::values::Value;
use super::{Jumps, Lowering};
use crate::body::{Block, ExprId, ExprKind, Header, LocalId, Loop, Statement, Target};
use crate::text::Location;
use crate::types::{Head, Ty};

impl Lowering<'_, '_> {
    pub(super) fn control(&mut self, id: ExprId) -> Value {
        let (body, ty) = (self.body, self.types.of(id));
        match &body[id].kind {
            ExprKind::Block(block) => return self.block(block, ty),
            ExprKind::If { branches, otherwise } => return self.if_chain(branches, *otherwise, ty),
            ExprKind::Match { value, arms } => return self.match_arms(*value, arms, ty),
            ExprKind::Loop(repeated) => return self.repeat(repeated, ty),
            &ExprKind::Try(operand) => return self.question_mark(operand),
            &ExprKind::Assign { op: None, target, value } => self.assignment(id, target, value),
            &ExprKind::Assign { op: Some(op), target, value } => self.compound_assignment(id, op, target, value),
            &ExprKind::Break { target, value } => {
                let value = value.map_or(Value::Unknown, |value| self.value(value));
                self.break_to(target, value);
            }
            &ExprKind::Continue(target) => {
                let next = self.jumps.iter().rfind(|each| each.target == target).and_then(|each| each.next_round);
                self.ir.terminate(next.map_or(Terminator::Stop, Terminator::Jump));
            }
            &ExprKind::Return(Some(value)) => self.return_value_of(value),
            ExprKind::Return(None) => self.leave(Value::Unknown),
            ExprKind::Closure { .. } => self.closure(id, Value::Unknown, |_, _, _| Vec::new()),
            &ExprKind::Assert(condition) => self.assertion(id, condition),
            &ExprKind::Aside(inner) if matches!(self.body[inner].kind, ExprKind::Assert(_)) => {
                self.debug_assertion(inner)
            }
            &ExprKind::Aside(inner) => self.in_any_order(&[inner], |this, inner| drop(this.value(inner))),
            &ExprKind::Conditional(inner) => {
                let after = self.ir.new_block();
                self.perhaps(after);
                self.value(inner);
                self.enter(after);
            }
            &ExprKind::Panic(message) => {
                self.value(message);
                let site = self.operation(id, None, None);
                self.require(None, site);
                self.ir.terminate(Terminator::Stop);
            }
            ExprKind::Observe { operands, .. } => operands.iter().for_each(|&operand| drop(self.operand(operand))),
            ExprKind::Consume(operands) => self.unknown_call(operands),
            ExprKind::Opaque { touched, named, targets, guesses } => {
                self.guess(guesses);
                named.iter().for_each(|&local| self.count_as_tested(local));
                self.opaque(touched, targets);
            }
            _ => {}
        }
        Value::Unknown
    }

    fn begin(&mut self, at: Location) {
        if !at.expanded {
            let site = self.site(at, Role::Statement);
            self.mark(Mark::Statement(site));
        }
    }

    fn block(&mut self, block: &Block, ty: &Ty) -> Value {
        let Some(target) = block.label else { return self.statements(block) };
        let (result, exit) = (self.result_place(ty), self.ir.new_block());
        self.jumps.push(Jumps { target, result: result.clone(), exit, next_round: None });
        let value = self.statements(block);
        self.break_to(target, value);
        self.jumps.pop();
        self.ir.switch_to(exit);
        self.read(&result)
    }

    fn statements(&mut self, block: &Block) -> Value {
        block.statements.iter().for_each(|statement| self.statement(statement));
        block.tail.map_or(Value::Unknown, |tail| self.marked_value(tail))
    }

    pub(super) fn marked_value(&mut self, id: ExprId) -> Value {
        self.begin(self.body[id].at);
        self.value(id)
    }

    fn statement(&mut self, statement: &Statement) {
        match *statement {
            Statement::Expr(expr) => {
                self.discarded = Some(expr);
                self.marked_value(expr);
            }
            Statement::Rebind { hidden, .. } => hidden.into_iter().for_each(|hidden| self.expose(&self.local(hidden))),
            Statement::Let { pattern, value, otherwise, at, .. } => {
                self.begin(at);
                let place = value.map_or_else(Place::unknown, |value| self.scrutinee(value));
                let hint = Some(Hint { at, source: value });
                self.keep(pattern, value, &place);
                let Some(otherwise) = otherwise else { return self.bind_irrefutable(pattern, &place, hint) };
                let [failure, after] = self.blocks();
                self.bind(pattern, &place, failure, hint);
                self.ir.jump(after);
                self.ir.switch_to(failure);
                self.value(otherwise);
                self.ir.switch_to(after);
            }
        }
    }

    /// Ends one branch of an expression.
    pub(super) fn yield_to(&mut self, result: &Place, value: Value, after: BlockId) {
        self.store(result, value);
        self.ir.jump(after);
    }

    fn if_chain(&mut self, branches: &[(ExprId, ExprId)], otherwise: Option<ExprId>, ty: &Ty) -> Value {
        let (result, after) = (self.result_place(ty), self.ir.new_block());
        for &(condition, block) in branches {
            let next = self.ir.new_block();
            self.test(condition, next);
            let value = self.value(block);
            if self.ends_in_unknown_macro(block) {
                // It may be one like `bail!`.
                self.ir.unexpected();
            }
            self.yield_to(&result, value, after);
            self.ir.switch_to(next);
        }
        let value = otherwise.map_or(Value::Unknown, |block| self.value(block));
        self.yield_to(&result, value, after);
        self.ir.switch_to(after);
        self.read(&result)
    }

    fn ends_in_unknown_macro(&self, block: ExprId) -> bool {
        let ExprKind::Block(block) = &self.body[block].kind else { return false };
        let mut statements = block.statements.iter().rev().filter(|it| !matches!(it, Statement::Rebind { .. }));
        let last = statements.next().and_then(|it| if let Statement::Expr(last) = it { Some(*last) } else { None });
        block.tail.or(last).is_some_and(|last| matches!(self.body[last].kind, ExprKind::Opaque { .. }))
    }

    /// A macro such as `ensure!` may test it, so it is no longer a value that nothing has looked at.
    fn count_as_tested(&mut self, local: LocalId) {
        let place = self.local(local);
        if let Some(term) = self.read(&place).scalar() {
            self.compare_with_unknown(term);
        }
    }

    fn repeat(&mut self, repeated: &Loop, ty: &Ty) -> Value {
        let (site, result, [head, exit]) = (self.loop_site(repeated), self.result_place(ty), self.blocks());
        let jumps = Jumps { target: repeated.target, result: result.clone(), exit, next_round: Some(head) };
        if let Header::For { pattern, iterated } = repeated.header {
            self.for_loop(pattern, iterated, repeated.body, site, jumps);
        } else {
            self.jumps.push(jumps);
            self.enter(head);
            self.mark(Mark::LoopHead(site));
            if let Header::While(condition) = repeated.header {
                let ended = self.ir.new_block();
                self.test(condition, ended);
                let inside = self.ir.current_block();
                self.ir.switch_to(ended);
                self.ir.jump(exit);
                self.ir.switch_to(inside);
            }
            self.mark(Mark::LoopBody(site));
            self.value(repeated.body);
            self.ir.jump(head);
            self.jumps.pop();
        }
        self.ir.switch_to(exit);
        self.mark(Mark::LoopExit(site));
        self.read(&result)
    }

    fn loop_site(&mut self, repeated: &Loop) -> SiteId {
        let (header, body) = match repeated.header {
            Header::Forever => (repeated.keyword, self.body[repeated.body].at),
            Header::While(last) | Header::For { iterated: last, .. } => {
                (self.body[last].at, self.body[repeated.body].at)
            }
        };
        let role = Role::Loop { header_end: self.span(header).end, body_start: Some(self.span(body).start + 1) };
        self.ir.site(Site { expanded: repeated.keyword.expanded, ..Site::new(self.span(repeated.keyword), role) })
    }

    fn break_to(&mut self, target: Target, value: Value) {
        match self.jumps.iter().rfind(|each| each.target == target) {
            Some(Jumps { result, exit, .. }) => self.yield_to(&result.clone(), value, *exit),
            None => self.ir.terminate(Terminator::Stop),
        }
    }

    fn question_mark(&mut self, operand: ExprId) -> Value {
        let (value, ty) = (self.value(operand), self.types.of(operand));
        let value = if matches!(ty.head(), Some(Head::Option | Head::Result)) { value } else { Value::Unknown };
        let absent = self.ir.new_block();
        let payload = self.unwrap_or_go(&value, absent);
        let present = self.ir.current_block();
        self.ir.switch_to(absent);
        self.leave_with_residual();
        self.ir.switch_to(present);
        payload
    }

    fn opaque(&mut self, touched: &[LocalId], targets: &[Target]) {
        touched.iter().for_each(|&local| self.expose(&self.local(local)));
        let rounds = self.jumps.iter().filter(|each| targets.contains(&each.target)).filter_map(|each| each.next_round);
        let mut successors: Vec<BlockId> = rounds.collect();
        let here = self.ir.current_block();
        for target in targets.iter().map(Some).chain([None]) {
            successors.push(self.ir.new_block());
            self.ir.switch_to(successors[successors.len() - 1]);
            match target {
                Some(&target) => self.break_to(target, Value::Unknown),
                None => self.leave(Value::Unknown),
            }
        }
        let after = self.ir.new_block();
        successors.push(after);
        self.ir.switch_to(here);
        self.ir.terminate(Terminator::Choose(successors));
        self.ir.switch_to(after);
    }
}
