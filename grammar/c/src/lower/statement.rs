//! Statements.

use invar_ir::*;

use super::Lowering;
use crate::syntax::Tokens;
use crate::typed::{Arm, Loop, ScopeId, Statement, StatementKind, Step, Switch, TermId};

impl Lowering<'_> {
    fn statement(&mut self, statement: &Statement) {
        let is_silent = match &statement.kind {
            StatementKind::Label(_) | StatementKind::Block(..) => true,
            StatementKind::Declaration(steps) => steps.iter().all(|step| matches!(step, Step::Uninitialized(_))),
            _ => false,
        };
        if !is_silent {
            self.mark(statement.tokens);
        }
        self.unmarked_statement(statement);
    }

    fn mark(&mut self, tokens: Tokens) {
        if !self.jumps.may_enter(tokens)
            && let Some(site) = self.statement_site(tokens)
        {
            self.ir.push(Stmt::Mark(Mark::Statement(site)));
        }
    }

    pub(super) fn unmarked_statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Block(scope, statements) => {
                self.in_scope(*scope, |this| statements.iter().for_each(|each| this.statement(each)))
            }
            &StatementKind::Expression(term) => self.full_expression(term, |this| this.effect(term)),
            StatementKind::Declaration(steps) => steps.iter().for_each(|step| self.step(step)),
            StatementKind::If { arms, otherwise } => self.if_chain(arms, otherwise.as_deref()),
            StatementKind::Loop(repeated) => self.repeat(repeated, statement.tokens),
            &StatementKind::OpaqueLoop(header, ref body) => {
                // Only the state before the first round holds any evidence.
                let (open_checks, head) = (self.guess(header), self.ir.new_block());
                self.enter(head);
                if open_checks.is_some() {
                    self.opaque(open_checks)
                } else {
                    self.effect(header)
                }
                self.optionally(|this| this.loop_body(body, head, head));
            }
            StatementKind::Switch(switch) => self.switch(switch),
            &StatementKind::Label(label) => {
                let block = self.label(label);
                self.enter(block);
            }
            &StatementKind::Goto(label) => {
                let target = self.way_to(label);
                self.jump(Some(target));
            }
            &StatementKind::ComputedGoto(target) => {
                self.effect(target);
                self.computed_goto();
            }
            StatementKind::MayJump => self.may_jump(),
            StatementKind::Break => self.jump(self.jumps.break_to),
            StatementKind::Continue => self.jump(self.jumps.continue_to),
            &StatementKind::Return(value) => self.leave(value),
        }
    }

    fn in_scope<T>(&mut self, scope: ScopeId, emit: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.block_scope, scope);
        self.open_scope(scope);
        let result = emit(self);
        if self.tables.scope(scope).has_cleanup {
            self.ir.push(Stmt::Forget(Extent::Shared));
        }
        self.block_scope = outer;
        result
    }

    pub(super) fn statement_expression(
        &mut self,
        scope: ScopeId,
        statements: &[Statement],
        value: Option<TermId>,
    ) -> ExprId {
        self.in_scope(scope, |this| {
            statements.iter().for_each(|statement| this.statement(statement));
            let value = value.map(|value| this.value(value)).unwrap_or_else(|| this.any(Type::Opaque));
            if this.type_of(value) == Type::Opaque { value } else { this.ir.spill(value) }
        })
    }

    fn leave(&mut self, value: Option<TermId>) {
        let value = value.map(|value| self.value(value)).filter(|&value| self.type_of(value) != Type::Opaque);
        let value = value.map(|value| if self.has_cleanup() { self.ir.spill(value) } else { value });
        self.run_cleanups();
        self.ir.terminate(Terminator::Return(value));
    }

    fn if_chain(&mut self, arms: &[Arm], otherwise: Option<&Statement>) {
        let after = self.ir.new_block();
        for (position, arm) in arms.iter().enumerate() {
            if position > 0 {
                self.mark(arm.tokens);
            }
            let [then, next] = self.choice(arm.condition);
            self.ir.switch_to(then);
            self.statement(&arm.body);
            self.ir.jump(after);
            self.ir.switch_to(next);
        }
        otherwise.into_iter().for_each(|otherwise| self.statement(otherwise));
        self.enter(after);
    }

    /// Ends with a jump to `next`.
    fn loop_body(&mut self, body: &Statement, next: BlockId, exit: BlockId) {
        let outer = (self.jumps.continue_to.replace(next), self.jumps.break_to.replace(exit));
        self.statement(body);
        self.ir.jump(next);
        (self.jumps.continue_to, self.jumps.break_to) = outer;
    }

    fn repeat(&mut self, &Loop { condition, step, ref body, tests_first }: &Loop, tokens: Tokens) {
        let exit = self.ir.new_block();
        if !tests_first && condition.and_then(|condition| self.tables.integer(condition)) == Some(0) {
            self.loop_body(body, exit, exit);
            return self.ir.switch_to(exit);
        }
        let (site, [head, next]) = (self.loop_site(tokens.start, body.tokens), self.new_blocks());
        self.enter(head);
        self.ir.push(Stmt::Mark(Mark::LoopHead(site)));
        if tests_first {
            self.leave_unless(condition, exit);
        }
        self.ir.push(Stmt::Mark(Mark::LoopBody(site)));
        self.loop_body(body, next, exit);
        self.ir.switch_to(next);
        if let Some(step) = step {
            self.full_expression(step, |this| this.effect(step));
        }
        if !tests_first {
            self.leave_unless(condition, exit);
        }
        self.ir.jump(head);
        self.ir.switch_to(exit);
        self.ir.push(Stmt::Mark(Mark::LoopExit(site)));
    }

    fn leave_unless(&mut self, condition: Option<TermId>, exit: BlockId) {
        let Some(condition) = condition else { return };
        let [then, otherwise] = self.test(condition);
        self.ir.switch_to(otherwise);
        self.ir.jump(exit);
        self.ir.switch_to(then);
    }

    fn switch(&mut self, Switch { value: term, cases, body }: &Switch) {
        let (value, site) = (self.value(*term), self.condition_site(*term));
        let (dispatch, [start, exit]) = (self.ir.current_block(), self.new_blocks());
        let (outer, first_opaque) = (self.jumps.break_to.replace(exit), self.jumps.opaque.len());
        self.ir.switch_to(start);
        self.statement(body);
        self.ir.jump(exit);
        self.jumps.break_to = outer;

        self.ir.switch_to(dispatch);
        // Every case enters the body's block.
        let outer = self.block_scope;
        if let StatementKind::Block(scope, _) = body.kind {
            self.open_scope(scope);
            self.block_scope = scope;
        }
        // Those whose value is not known may be taken whenever no other is.
        let mut others = self.jumps.opaque[first_opaque..].to_vec();
        let mut known: Vec<SwitchCase> = Vec::new();
        let mut labels = cases.labels.clone();
        labels.sort_by_key(|label| label.0);
        for (range, label) in labels {
            let target = self.way_to(label);
            match range {
                Some((low, high)) if low > high => {}
                Some((low, high)) if known.last().is_none_or(|last| last.high < low) => {
                    known.push(SwitchCase { low, high, target })
                }
                _ => others.push(target),
            }
        }
        let mut default = cases.default.map_or(exit, |label| self.way_to(label));
        if self.names_every_enumerator(*term, &known) {
            default = self.aside(|this| {
                this.ir.unexpected();
                this.ir.jump(default);
            });
        }
        if !others.is_empty() {
            others.push(default);
            default = self.aside(|this| this.ir.terminate(Terminator::Choose(others)));
        }
        self.block_scope = outer;
        let is_integer = self.type_of(value).as_int().is_some();
        self.ir.terminate(if is_integer {
            Terminator::Switch { value, cases: known, default, site }
        } else {
            Terminator::Jump(default)
        });
        self.ir.switch_to(exit);
    }
}
