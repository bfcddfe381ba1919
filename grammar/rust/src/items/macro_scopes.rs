//! Which `macro_rules!` a name means. The order of the text decides first, and then paths and imports.

use invar_ir::Symbol;

use super::definition_map::DefinitionMap;
use super::{Context, ItemId, Items, Meaning, Namespace, ScopeId};
use crate::item_tree::{is_logging_macro, is_plain_macro};

/// A macro with more definitions than this, each for some builds, is unknown.
const MAX_ALTERNATIVES: usize = 4;

impl DefinitionMap {
    /// The definitions of a name from the link `last` back, up to one that every build has. There is no answer if
    /// unseen text may define it.
    pub(super) fn macros_in_force(&self, name: &str, last: Option<u32>) -> Option<Vec<ItemId>> {
        let (mut found, mut is_hidden) = (Vec::new(), false);
        let link = |index: u32| &self.macro_chain[index as usize];
        for each in std::iter::successors(last.map(link), |each| each.earlier.map(link)) {
            is_hidden |= each.definition.is_none();
            if let Some(id) = each.definition.filter(|&id| &*self.item(id).declaration.name == name) {
                found.push(id);
                if !self.is_conditional(id) {
                    break;
                }
            }
        }
        // Unseen text is assumed not to replace the library's macros.
        let is_known = !is_hidden || found.is_empty() && is_plain_macro(name);
        (is_known && found.len() <= MAX_ALTERNATIVES).then_some(found)
    }

    /// Whether it, or a module that passes its macros on, is left out of some builds.
    fn is_conditional(&self, definition: ItemId) -> bool {
        self.is_conditional_in(definition, self.root())
    }

    /// The same, for a user in `scope`, who is built only if the modules around it are.
    pub(super) fn is_conditional_in(&self, definition: ItemId, scope: ScopeId) -> bool {
        let scope_of = |id: ScopeId| &self.scopes[id.index as usize];
        let around = || std::iter::successors(Some(scope_of(scope)), |inner| inner.parent.map(scope_of));
        let module = |id: &ItemId| self.scopes[self.item(*id).scope.index as usize].module;
        let modules = std::iter::successors(module(&definition), module);
        let passing = modules.take_while(|&module| self.item(module).declaration.attributes.exports_macros);
        let passing = passing.filter(|&module| around().all(|each| each.module != Some(module)));
        [definition].into_iter().chain(passing).any(|id| self.item(id).declaration.attributes.conditional)
    }
}

impl Items<'_> {
    /// What the path of a macro means outside the function at hand.
    pub(crate) fn macro_named(&self, path: &[Symbol], context: &Context) -> Meaning {
        let by_path = self.resolve(path, Namespace::Macros, context);
        let [name] = path else { return by_path };
        let map = self.crate_of(context.scope);
        let Some(found) = self.textual_macros(name, context.item) else { return Meaning::Unknown };
        let others = match by_path {
            Meaning::Library(_) if !self.is_library_macro(name, context.scope) => {
                let logger =
                    map.macro_crates.iter().map(|each| format!("{each}::{name}")).find(|it| is_logging_macro(it));
                let may_be_imported = !map.is_crate || !map.macro_crates.is_empty();
                logger.map(Meaning::External).or(may_be_imported.then_some(Meaning::Unknown))
            }
            // Alone, a file may get any macro from the file that declares it as a module.
            Meaning::Library(_) if !map.is_crate && map.macro_names.is_defined(name) => Some(Meaning::Unknown),
            other => Some(other),
        };
        let is_covered = found.last().is_some_and(|&last| !map.is_conditional(last));
        let all = found.into_iter().map(Meaning::Item).chain(others.filter(|_| !is_covered));
        all.reduce(Meaning::or).unwrap_or(Meaning::Unknown)
    }

    pub(super) fn textual_macros(&self, name: &str, user: ItemId) -> Option<Vec<ItemId>> {
        let outermost = self.outermost(user);
        self.map(outermost.map).macros_in_force(name, self.item(outermost).macros)
    }

    fn is_library_macro(&self, name: &str, scope: ScopeId) -> bool {
        let is_imported = |scope| self.scope(scope).imports.is_of_library(name);
        super::outsiders::is_self_contained(name) || self.around(scope).any(is_imported)
    }

    /// Whether a macro of this name is one of the standard library's that only compute a value or panic.
    pub(crate) fn is_plain_macro(&self, name: &str) -> bool {
        is_plain_macro(name) && !self.own.macro_names.is_defined(name) && !self.is_local_macro(name)
    }

    /// Whether the function at hand defines a macro of this name.
    pub(crate) fn is_local_macro(&self, name: &str) -> bool {
        self.blocks.macro_names.is_defined(name)
    }

    /// A constant outside the function at hand sees none of its macros, and must have one value for all its users.
    pub(crate) fn may_see_local_macros(&self, context: &Context) -> bool {
        context.scope.map == DefinitionMap::BLOCKS || self.opened.as_ref().is_some_and(|(id, _)| *id == context.item)
    }

    /// Whether a module in the function at hand may replace any macro.
    pub(crate) fn has_local_macro_module(&self) -> bool {
        self.blocks.macro_names.has_macro_module
    }

    /// Whether the text of one of the crate's macros declares the name.
    pub(super) fn is_written_by_macro(&self, name: &str, scope: ScopeId) -> bool {
        self.crate_of(scope).macro_names.is_written(name) || self.blocks.macro_names.is_written(name)
    }

    /// Whether a macro that is not expanded may declare the name in the scope.
    pub(super) fn may_be_declared(&self, id: ScopeId, name: &str) -> bool {
        let scope = self.scope(id);
        let may_include = || self.crate_of(id).macro_names.has_inclusion || self.blocks.macro_names.has_inclusion;
        scope.unseen.has_macro
            && (scope.unseen.has_glob
                || scope.unseen.given.contains(name)
                || scope.unseen.has_own_macro && self.is_written_by_macro(name, id)
                || scope.is_module() && may_include())
    }
}
