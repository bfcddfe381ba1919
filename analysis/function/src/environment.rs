//! All that the analysis of one function reads besides its IR and the options.

use std::collections::BTreeMap;
use std::sync::Arc;

use invar_ir::{Call, Callee, Function, Global, SiteId, Symbol, Type, VarId};
use invar_summary::{Facts, Stored, Summary, fingerprint};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

#[derive(Clone, Default)]
pub struct Environment {
    pub globals: FxHashMap<Symbol, GlobalView>,
    /// A callee that is not here is unknown.
    pub callees: FxHashMap<Symbol, KnownCallee>,
    pub callers: Callers,
    /// All its calls may be known, though other modules can name it.
    pub is_sealed: bool,
}

#[derive(Clone)]
pub struct KnownCallee {
    pub summary: Arc<Summary>,
    /// Unless it is portable, the environment must also have the globals and the callees of the function that this was made from.
    pub template: Option<Arc<Template>>,
    /// Another file defines it.
    pub is_foreign: bool,
    /// All its calls are known, so what they pass is worth recording.
    pub wants_context: bool,
}

#[derive(Clone, Default, PartialEq, Hash)]
pub enum Callers {
    #[default]
    Unknown,
    /// Nothing in sight calls it, so the outside world picks its arguments.
    Outside,
    /// Every call is known, and this holds at each.
    Known(Facts),
    /// No execution calls it.
    None,
}

#[derive(Clone)]
pub struct GlobalView {
    pub global: Arc<Global>,
    /// Its name in summaries, which no other global of the project has. It ends with its own name.
    pub key: Symbol,
    /// A hash of the other fields.
    pub fingerprint: u128,
    /// Pointers of unknown origin may point to it.
    pub is_exposed: bool,
    /// It keeps its first contents for ever.
    pub is_fixed: bool,
    /// Another module defines it, so the names in its contents may mean something else here.
    pub is_foreign: bool,
    /// What every write to it stores, if all of them are known.
    pub stored: Option<Stored>,
}

/// A small function, ready to be copied into its callers: without its marks and the checks that it settled.
#[derive(Serialize, Deserialize)]
pub struct Template {
    pub(crate) function: Function,
    /// Where each open check stands in the source, by its site in `function`.
    pub(crate) open: BTreeMap<SiteId, (Symbol, SiteId)>,
    /// Variables that are read before they are written, and must not remember an earlier call.
    pub(crate) unset: Vec<VarId>,
    pub(crate) weight: usize,
    /// It names no function and no global, so it means the same in every file.
    pub(crate) is_portable: bool,
    /// A hash of the IR and the environment that it was made from.
    pub(crate) fingerprint: u128,
}

impl Environment {
    pub fn fingerprint(&self) -> u128 {
        let globals = self.globals.values().map(|view| view.fingerprint);
        let callees = self.callees.iter().map(|(name, callee)| {
            let template = callee.template.as_ref().map(|template| template.fingerprint);
            fingerprint(&(name, callee.summary.fingerprint, template, callee.is_foreign, callee.wants_context))
        });
        fingerprint(&(globals.chain(callees).fold(0, u128::wrapping_add), &self.callers, self.is_sealed))
    }

    /// The function that a call in `caller` names, if it is known.
    pub(crate) fn callee(&self, caller: &Function, call: &Call) -> Option<(&Symbol, &KnownCallee)> {
        let Callee::Named(name) = &call.callee else { return None };
        // Two files that were read with different headers may lay one record out in different ways.
        let disagrees = |(&argument, &parameter)| {
            matches!((caller.expr(argument).ty, parameter),
                (Type::Pointer { pointee: ours @ 1.. }, Type::Pointer { pointee: theirs @ 1.. }) if ours != theirs)
        };
        self.callees.get_key_value(name).filter(|(_, callee)| {
            !callee.is_foreign || !call.arguments.iter().zip(&callee.summary.parameters).any(disagrees)
        })
    }
}

impl KnownCallee {
    pub fn foreign(summary: Arc<Summary>) -> Self {
        Self { summary, template: None, is_foreign: true, wants_context: false }
    }
}

impl GlobalView {
    pub fn assume(&mut self, stored: Option<Stored>) {
        (self.stored, self.fingerprint) = (stored, fingerprint(&(self.fingerprint, stored)));
    }
}

impl Template {
    pub fn is_portable(&self) -> bool {
        self.is_portable
    }

    /// Equal for templates that callers cannot tell apart.
    pub fn fingerprint(&self) -> u128 {
        self.fingerprint
    }
}
