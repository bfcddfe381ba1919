//! Labels and jumps, with the blocks that they enter and leave, and the jumps that unknown text may make.

use invar_ir::*;
use rustc_hash::FxHashMap;

use super::Lowering;
use crate::syntax::Tokens;
use crate::typed::{Label, LabelId, LocalId, ScopeId, Tables};

pub(super) struct Jumps {
    labels: Vec<Option<BlockId>>,
    /// The token of each label with that of its `switch`, or zero, in ascending order.
    entrances: Vec<(u32, u32)>,
    pub break_to: Option<BlockId>,
    pub continue_to: Option<BlockId>,
    /// Where each piece of unknown text starts. It may hold a label.
    pub opaque: Vec<BlockId>,
    /// From here, unknown text goes to any label, or returns.
    anywhere: Option<BlockId>,
    /// Where computed jumps go on from, by the scope that they stay in.
    dispatchers: FxHashMap<ScopeId, BlockId>,
}

impl Jumps {
    pub(super) fn new(tables: &Tables) -> Self {
        let (opaque, dispatchers) = Default::default();
        let mut entrances: Vec<_> = tables
            .labels
            .iter()
            .filter(|label| label.is_defined)
            .map(|label| (label.token, label.switch.unwrap_or(0)))
            .collect();
        entrances.sort_unstable();
        Self {
            labels: vec![None; tables.labels.len()],
            entrances,
            break_to: None,
            continue_to: None,
            opaque,
            anywhere: None,
            dispatchers,
        }
    }

    /// Whether a jump from outside may land among these tokens, which then run although their start does not.
    pub(super) fn may_enter(&self, tokens: Tokens) -> bool {
        let first = self.entrances.partition_point(|entrance| entrance.0 < tokens.start);
        self.entrances[first..]
            .iter()
            .take_while(|entrance| entrance.0 < tokens.end)
            .any(|entrance| entrance.1 < tokens.start)
    }
}

impl Lowering<'_> {
    pub(super) fn label(&mut self, label: LabelId) -> BlockId {
        *self.jumps.labels[label.0 as usize].get_or_insert_with(|| self.ir.new_block())
    }

    fn anywhere(&mut self) -> BlockId {
        *self.jumps.anywhere.get_or_insert_with(|| self.ir.new_block())
    }

    fn bypassed(&self, scope: ScopeId) -> impl Iterator<Item = LocalId> + use<'_> {
        let locals = self.tables.scope(scope).locals.iter().copied();
        locals
            .take_while(|&local| self.tables[local].precedes_label)
            .filter(|&local| !self.tables[local].ty.has_variable_size())
    }

    /// The locals whose declarations a jump may pass start their lives with their block.
    pub(super) fn open_scope(&mut self, scope: ScopeId) {
        let locals: Vec<_> = self.bypassed(scope).take(self.steps_left).collect();
        self.spend(locals.len());
        locals.into_iter().for_each(|local| self.begin(local));
    }

    /// The block that takes a jump from the current scope to the label.
    pub(super) fn way_to(&mut self, label: LabelId) -> BlockId {
        let (entry, tables) = (&self.tables.labels[label.0 as usize], self.tables);
        if !entry.is_defined {
            return self.anywhere();
        }
        // A scope's number is above those of the scopes around it.
        let mut open = tables.enclosing(self.block_scope).peekable();
        let entered = tables.enclosing(entry.scope).take_while(|&scope| {
            while open.next_if(|other| other.0 > scope.0).is_some() {}
            open.peek() != Some(&scope)
        });
        let entered: Vec<_> = entered.filter(|&scope| self.bypassed(scope).next().is_some()).collect();
        let target = self.label(label);
        if entered.is_empty() {
            return target;
        }
        self.aside(|this| {
            entered.into_iter().for_each(|scope| this.open_scope(scope));
            this.ir.terminate(Terminator::Jump(target));
        })
    }

    /// A new block that `emit` fills and ends. The current one stays current.
    pub(super) fn aside(&mut self, emit: impl FnOnce(&mut Self)) -> BlockId {
        let (current, block) = (self.ir.current_block(), self.ir.new_block());
        self.ir.switch_to(block);
        emit(self);
        self.ir.switch_to(current);
        block
    }

    /// Comes before a jump, which may leave any of the open blocks.
    pub(super) fn run_cleanups(&mut self) {
        if self.has_cleanup() {
            self.ir.push(Stmt::Forget(Extent::Shared));
        }
    }

    pub(super) fn has_cleanup(&self) -> bool {
        self.tables.enclosing(self.block_scope).any(|scope| self.tables.scope(scope).has_cleanup)
    }

    /// A `break` or a `continue` with nothing around it belongs to some unknown macro.
    pub(super) fn jump(&mut self, target: Option<BlockId>) {
        let target = target.unwrap_or_else(|| self.anywhere());
        self.run_cleanups();
        self.ir.terminate(Terminator::Jump(target));
    }

    /// The block from which a jump goes to any of the labels that `is_target` accepts.
    fn dispatcher(&mut self, is_target: fn(&Label) -> bool) -> BlockId {
        let tables = self.tables;
        self.spend(tables.labels.len());
        self.aside(|this| {
            let labels =
                (0..).map(LabelId).zip(&tables.labels).take(this.steps_left).filter(|(_, label)| is_target(label));
            let targets = labels.map(|(id, _)| this.way_to(id)).collect();
            this.ir.terminate(Terminator::Choose(targets));
        })
    }

    pub(super) fn computed_goto(&mut self) {
        let scope = self
            .tables
            .enclosing(self.block_scope)
            .find(|&scope| self.bypassed(scope).next().is_some())
            .unwrap_or_default();
        let known = self.jumps.dispatchers.get(&scope).copied();
        let dispatcher = known.unwrap_or_else(|| self.dispatcher(|label| label.is_address_taken));
        self.jumps.dispatchers.insert(scope, dispatcher);
        self.jump(Some(dispatcher));
    }

    pub(super) fn may_jump(&mut self) {
        let dispatcher = self.dispatcher(|label| label.switch.is_none());
        self.optionally(|this| this.jump(Some(dispatcher)));
    }

    /// Text that may change every variable, and jump. Whatever reaches it also reaches `open_checks`.
    pub(super) fn opaque(&mut self, open_checks: Option<BlockId>) {
        let [start, anywhere] = [self.ir.new_block(), self.anywhere()];
        self.enter(start);
        self.jumps.opaque.push(start);
        self.ir.push(Stmt::Forget(Extent::Everything));
        if let Some(open_checks) = open_checks {
            let next = self.ir.new_block();
            self.ir.terminate(Terminator::Choose(vec![next, open_checks]));
            self.ir.switch_to(next);
        }
        self.may_go_to(anywhere);
    }

    pub(super) fn may_leave(&mut self) {
        let exit = self.aside(|this| this.ir.terminate(Terminator::Return(None)));
        self.may_go_to(exit);
    }

    /// It may also break, continue or go on.
    fn may_go_to(&mut self, target: BlockId) {
        let next = self.ir.new_block();
        let targets = [Some(next), Some(target), self.jumps.break_to, self.jumps.continue_to];
        self.ir.terminate(Terminator::Choose(targets.into_iter().flatten().collect()));
        self.ir.switch_to(next);
    }

    /// In half-typed code, any unknown text may be where a jump lands.
    pub(super) fn finish_jumps(&mut self, is_broken: bool) {
        let Some(anywhere) = self.jumps.anywhere else { return };
        self.ir.switch_to(anywhere);
        self.ir.push(Stmt::Forget(Extent::Everything));
        let mut targets = vec![self.aside(|this| this.ir.terminate(Terminator::Return(None)))];
        let labels =
            (0..).map(LabelId).zip(&self.tables.labels).filter(|(_, label)| label.is_defined && label.switch.is_none());
        targets.extend(labels.map(|(id, _)| self.label(id)));
        if is_broken || self.tables.labels.iter().any(|label| !label.is_defined) {
            targets.append(&mut self.jumps.opaque);
        }
        self.ir.terminate(Terminator::Choose(targets));
    }
}
