//! Conditions that always go one way, and the statements that they cut off.

use std::collections::BTreeSet;

use invar_ir::{Function, Mark, SiteId, Stmt, Terminator};
use rustc_hash::FxHashSet;

/// What the confirming pass has come across.
pub(super) struct Reached {
    pub(super) blocks: Vec<bool>,
    pub(super) statements: FxHashSet<SiteId>,
    pub(super) outcomes: FxHashSet<(SiteId, bool)>,
}

impl Reached {
    pub(super) fn new(function: &Function) -> Self {
        Self {
            blocks: vec![false; function.blocks.len()],
            statements: FxHashSet::default(),
            outcomes: FxHashSet::default(),
        }
    }

    /// The outcomes in a block that never come about although their condition is evaluated.
    fn dead_outcomes(&self, stmts: &[Stmt]) -> impl Iterator<Item = (SiteId, bool)> {
        let outcome = |stmt: &Stmt| {
            if let Stmt::Mark(Mark::Outcome { site, truth }) = *stmt { Some((site, truth)) } else { None }
        };
        let is_dead = |&(site, truth): &(SiteId, bool)| {
            !self.outcomes.contains(&(site, truth)) && self.outcomes.contains(&(site, !truth))
        };
        stmts.iter().filter_map(outcome).filter(is_dead)
    }

    pub(super) fn conditions(&self, function: &Function) -> Vec<(SiteId, bool)> {
        let dead = function.blocks.iter().flat_map(|block| self.dead_outcomes(&block.stmts));
        dead.map(|(site, truth)| (site, !truth)).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// What `conditions` cut off. Code that is dead for another reason, such as a deliberate constant, is left alone.
    pub(super) fn unreachable(&self, function: &Function, conditions: &[(SiteId, bool)]) -> Vec<SiteId> {
        let mut pending = Vec::new();
        for (index, block) in function.blocks.iter().enumerate() {
            if self.dead_outcomes(&block.stmts).any(|(site, truth)| conditions.binary_search(&(site, !truth)).is_ok()) {
                pending.push(index);
            }
            if self.blocks[index] && matches!(block.terminator, Terminator::Switch { site: Some(_), .. }) {
                pending.extend(block.terminator.successors().iter().map(|arm| arm.index()));
            }
        }
        let mut is_done = self.blocks.clone();
        let mut faded = BTreeSet::new();
        while let Some(index) = pending.pop() {
            if std::mem::replace(&mut is_done[index], true) {
                continue;
            }
            let block = &function.blocks[index];
            for stmt in &block.stmts {
                if let Stmt::Mark(Mark::Statement(site)) = *stmt
                    && !self.statements.contains(&site)
                {
                    faded.insert(site);
                }
            }
            pending.extend(block.terminator.successors().iter().map(|next| next.index()));
        }
        faded.into_iter().collect()
    }
}

/// What is faded in a function that nothing calls.
pub(super) fn all_statements(function: &Function) -> Vec<SiteId> {
    let site = |stmt: &Stmt| if let Stmt::Mark(Mark::Statement(site)) = *stmt { Some(site) } else { None };
    let sites = function.blocks.iter().flat_map(|block| &block.stmts).filter_map(site);
    sites.collect::<BTreeSet<_>>().into_iter().collect()
}
