//! The incremental analysis of a set of modules.

use std::sync::Arc;

use invar_ir::Module;

use crate::{Depth, Details, FunctionFacts, FunctionId, Options};

/// How much of the worklist is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub done: usize,
    pub total: usize,
}

impl Progress {
    pub fn is_complete(self) -> bool {
        self.done == self.total
    }
}

/// Needs a thread with a stack of 16 MB.
pub struct Analysis {
    _options: Options,
    modules: Vec<Module>,
}

impl Analysis {
    pub fn new(options: Options) -> Self {
        Self { _options: options, modules: Vec::new() }
    }

    /// Takes a new version of the program, and puts what changed on the worklist.
    pub fn update(&mut self, modules: Vec<Module>) {
        self.modules = modules;
    }

    /// Works until the worklist is empty or, between two functions, `interrupt` says to stop.
    pub fn advance(&mut self, _interrupt: &mut dyn FnMut(Progress) -> bool) -> Progress {
        Progress { done: 0, total: 0 }
    }

    /// Facts about the current version. Until [`Self::advance`] completes they are computed at once and
    /// may be weaker than the final ones.
    pub fn facts(&mut self, _function: FunctionId) -> Arc<FunctionFacts> {
        Arc::default()
    }

    pub fn details(&mut self, _function: FunctionId, _depth: Depth) -> Details {
        Details::default()
    }

    /// The function that `name` means in `module`.
    pub fn resolve(&self, module: u32, name: &str) -> Option<FunctionId> {
        let index = self.modules.get(module as usize)?.functions.iter().position(|each| &*each.name == name)?;
        Some(FunctionId { module, index: index as u32 })
    }

    /// The names of the functions that were analysed since the last update, sorted, each once.
    pub fn recomputed(&self) -> Vec<invar_ir::Symbol> {
        Vec::new()
    }
}
