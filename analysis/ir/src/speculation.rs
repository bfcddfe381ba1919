//! Code that may not mean what it says, such as an argument of an unknown macro.
//!
//! It is lowered as written into a dead end, where its checks may find evidence of a failure. A second dead end visits
//! each of them in a way that can be neither proved nor refuted. So a check there is `unknown` or `possible`, no value
//! is recorded, and the code around it learns nothing.

use std::collections::{BTreeMap, BTreeSet};

use crate::*;

/// A dead end that is being built.
pub struct Speculation {
    fork: BlockId,
    first_block: BlockId,
    first_expr: usize,
}

impl FunctionBuilder {
    /// What is built from here to [`Self::end_speculation`] claims nothing. No other code may jump into it.
    pub fn begin_speculation(&mut self) -> Speculation {
        let (fork, first_block) = (self.current_block(), self.new_block());
        self.switch_to(first_block);
        Speculation { fork, first_block, first_expr: self.function.exprs.len() }
    }

    /// Goes on as if nothing had run. Gives the block that leaves the checks open, for other ways into the code.
    pub fn end_speculation(&mut self, Speculation { fork, first_block, first_expr }: Speculation) -> BlockId {
        self.hide_values(first_expr);
        let (checks, calls) = self.hide_statements(first_block);
        let [open, after] = [self.new_block(), self.new_block()];
        self.switch_to(open);
        for (site, kind) in checks {
            let obligations = vec![Obligation::NonZero(self.expr(ExprKind::Any, Type::BOOL, None))];
            self.push(Stmt::Check(Check { kind, site, obligations, stops: false }));
        }
        // A call has a check too. Each stands alone, since it may not return.
        let calls: Vec<_> = calls.into_iter().map(|call| self.with_any_arguments(call)).collect();
        if !calls.is_empty() {
            self.function.blocks[open.index()].terminator = Terminator::Choose(calls);
        }
        self.switch_to(fork);
        self.terminate(Terminator::Choose(vec![after, first_block, open]));
        self.switch_to(after);
        open
    }

    /// Evidence can still point to the text.
    fn hide_values(&mut self, first: usize) {
        let mut copies = BTreeMap::new();
        for index in first..self.function.exprs.len() {
            let expr = &self.function.exprs[index];
            let Some(site) = expr.site.filter(|_| expr.remark().is_none()) else { continue };
            let hidden =
                self.map.site(site).map(|site| Site { expanded: true, ..Site::new(site.span, Role::Statement) });
            self.function.exprs[index].site =
                hidden.map(|hidden| *copies.entry(site).or_insert_with(|| self.site(hidden)));
        }
        // What is said of a site holds of its copy too.
        let remarks: Vec<_> = self.function.exprs[first..].iter().filter_map(Expr::remark).collect();
        for (site, remark) in remarks {
            copies.get(&site).inspect(|&&copy| self.remark(copy, remark));
        }
    }

    /// Gives the checks and the calls. Statements keep their positions, which a front end may have noted.
    fn hide_statements(&mut self, first: BlockId) -> (BTreeSet<(SiteId, CheckKind)>, Vec<Call>) {
        let (mut checks, mut calls) = (BTreeSet::new(), Vec::new());
        let nothing = self.expr(ExprKind::Any, Type::BOOL, None);
        let anywhere = self.expr(ExprKind::Any, Type::Pointer { pointee: 0 }, None);
        for block in &mut self.function.blocks[first.index()..] {
            if let Terminator::Switch { site, .. } = &mut block.terminator {
                *site = None;
            }
            for stmt in &mut block.stmts {
                match stmt {
                    Stmt::Check(check) => drop(checks.insert((check.site, check.kind))),
                    Stmt::Call(call) if matches!(call.callee, Callee::Named(_)) => calls.push(call.clone()),
                    // The macro may change the pointer too.
                    Stmt::Call(call) => call.callee = Callee::Pointer(anywhere),
                    Stmt::Assign { site, .. } | Stmt::Store { site, .. } => *site = None,
                    Stmt::Mark(_) => *stmt = Stmt::Evaluate(nothing),
                    _ => {}
                }
            }
        }
        calls.sort_by_key(|call| call.site);
        calls.dedup_by_key(|call| call.site);
        (checks, calls)
    }

    fn with_any_arguments(&mut self, mut call: Call) -> BlockId {
        for argument in &mut call.arguments {
            *argument = self.expr(ExprKind::Any, self.function.expr(*argument).ty, None);
        }
        let block = self.new_block();
        self.switch_to(block);
        self.push(Stmt::Call(call));
        block
    }
}
