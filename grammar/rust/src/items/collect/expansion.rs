//! Expands the crate's own macros where they stand for items.
//!
//! One that is named by a path or an import can only be found when all items are known. The crate is then collected
//! again with those answers.

use std::sync::Arc;

use invar_ir::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Collector, MAX_DEPTH, Place, brings_files};
use crate::item_tree::{self, Declaration, ItemKind, Outline, is_item, outline};
use crate::items::definition_map::{FunctionText, ModuleFile};
use crate::items::lookup::Lookup;
use crate::items::{ItemId, Items, Meaning, Namespace, ScopeId};
use crate::macros::{Expander, Invocation};
use crate::text::{Mark, Syntax, Token, tokens};

/// The text that macros among the items may expand to, for one use with those that it leads to, and for a crate.
const MAX_BYTES_OF_USE: usize = 1 << 19;
const MAX_BYTES_OF_CRATE: usize = 4 << 20;
const MAX_BYTES_OF_DOWNLOADED: usize = 1 << 18;
/// The marks from here on are those of items, and never those of a macro in a body.
const FIRST_MARK: u32 = 1 << 30;

/// For a module's prefix and a path, the crate's macros that the path leads to there, or `None` if that is not known.
pub(super) type Imported = FxHashMap<(String, Vec<Symbol>), Option<Outline>>;

/// What the uses of macros expanded to, so that a crate which is collected again expands only the new ones.
#[derive(Default)]
pub(super) struct Expansions {
    /// By the addresses of the definition and the use, and by whether no other definition may be meant.
    done: FxHashMap<([*const Declaration; 2], bool), Expansion>,
    marks: u32,
}

struct Expansion {
    outline: Outline,
    bytes: usize,
    /// While they are held, nothing else has their addresses.
    _sources: [Arc<Declaration>; 2],
}

impl Collector<'_> {
    pub(super) fn invocation(&mut self, declaration: &Arc<Declaration>, holder: usize, place: &Place) {
        if place.origin.is_none() {
            let most = if self.map.is_downloaded { MAX_BYTES_OF_DOWNLOADED } else { MAX_BYTES_OF_CRATE };
            self.limit = most.min(self.spent + MAX_BYTES_OF_USE);
        }
        // Behind such a macro, a crate like `libc` has the files of every platform.
        let is_costly = self.map.is_downloaded && brings_files(declaration);
        let is_wanted = !is_costly && place.depth < MAX_DEPTH;
        let mut definitions = self.definitions(declaration, place).filter(|_| is_wanted).unwrap_or_default();
        // A version of a macro leads to the same version of itself.
        if let Some(chosen) = definitions.iter().find(|each| place.chosen.iter().any(|it| Arc::ptr_eq(it, each))) {
            definitions = vec![chosen.clone()];
        }
        let expand = |definition| self.expand_once([definition, declaration], definitions.len() == 1);
        let expansions: Option<Vec<Outline>> = definitions.iter().map(expand).collect();
        let Some(expansions) = expansions.filter(|all| !all.is_empty()) else {
            let id = self.add(declaration.clone(), place);
            self.map.files[place.file].unexpanded.push(id);
            if declaration.macro_text.as_ref().is_some_and(|text| text.has_macro) {
                self.push_macro(None);
            }
            return;
        };
        let origin = place.origin.clone().or_else(|| Some((holder, declaration.clone())));
        for (outline, definition) in expansions.iter().zip(definitions) {
            let mut inner = Place { origin: origin.clone(), depth: place.depth + 1, ..place.clone() };
            inner.chosen.push(definition);
            self.list(outline, &inner);
        }
    }

    /// The macros that a use may mean, if all are known.
    fn definitions(&self, used: &Declaration, place: &Place) -> Option<Outline> {
        let path = used.macro_text.as_ref()?.invoked.first()?;
        let textual = if let [name] = &path[..] { self.map.macros_in_force(name, self.macros)? } else { Vec::new() };
        let mut all: Outline = textual.iter().map(|&id| self.map.item(id).declaration.clone()).collect();
        if textual.last().is_none_or(|&last| self.map.is_conditional_in(last, place.scope)) {
            let key = (self.map.scopes[place.scope.index as usize].prefix.clone(), path.clone());
            let imported = self.imported.get(&key)?.clone()?;
            let others: Outline =
                imported.into_iter().filter(|it| !all.iter().any(|own| Arc::ptr_eq(own, it))).collect();
            all.extend(others);
        }
        Some(all)
    }

    fn expand_once(&mut self, sources: [&Arc<Declaration>; 2], is_certain: bool) -> Option<Outline> {
        let (key, before) = ((sources.map(Arc::as_ptr), is_certain), self.spent);
        if let Some(known) = self.expansions.done.get(&key) {
            self.spent += known.bytes;
            return (self.spent <= self.limit).then(|| known.outline.clone());
        }
        let outline = self.expand(sources[0], sources[1], is_certain)?;
        let known =
            Expansion { outline: outline.clone(), bytes: self.spent - before, _sources: sources.map(Arc::clone) };
        self.expansions.done.insert(key, known);
        Some(outline)
    }

    fn expand(&mut self, definition: &Declaration, used: &Declaration, is_certain: bool) -> Option<Outline> {
        let invocation = Invocation::of(used.anchor.syntax())?;
        self.expansions.marks += 1;
        let mark = Mark(FIRST_MARK + self.expansions.marks);
        let mut expander = Expander { parser: self.parser, spent: &mut self.spent, limit: self.limit };
        let source = expander.expand(definition.text_of_macro()?, &invocation, mark)?;
        let block = Syntax::expansion(&source)?;

        let is_known = |child: Syntax| {
            is_item(child)
                || matches!(child.kind(), "associated_type" | "attribute_item" | "empty_statement")
                || item_tree::invocation(child, block).is_some()
        };
        let adjusted = |item: Arc<Declaration>| {
            let mut item = Arc::unwrap_or_clone(item);
            item.attributes = item.attributes.with(used.attributes).in_some_builds(!is_certain);
            item.attributes.foreign |= used.attributes.foreign;
            Arc::new(item)
        };
        block.children().into_iter().all(is_known).then(|| outline(block).into_iter().map(adjusted).collect())
    }
}

impl Items<'_> {
    /// Adds what the paths of the unexpanded macros lead to, and says whether that may expand any.
    pub(super) fn find_imported_macros(&self, imported: &mut Imported) -> bool {
        let mut is_news = false;
        for item in self.own.files.iter().flat_map(|file| &file.unexpanded).map(|&id| self.item(id)) {
            let Some(path) = item.declaration.macro_text.as_ref().and_then(|text| text.invoked.first()) else {
                continue;
            };
            let found = self.imported_macros(path, item.scope);
            let is_own = path.last().is_some_and(|name| self.own.macro_names.is_defined(name));
            let known = imported.entry((self.scope(item.scope).prefix.clone(), path.clone())).or_insert_with(|| {
                is_news |= found.as_ref().is_some_and(|all| is_own || !all.is_empty());
                found.clone()
            });
            // Versions of one module for different builds have the same prefix.
            let addresses = |all: &Option<Outline>| all.as_ref().map(|all| Vec::from_iter(all.iter().map(Arc::as_ptr)));
            if addresses(known) != addresses(&found) {
                is_news |= known.take().is_some();
            }
        }
        is_news
    }

    fn imported_macros(&self, path: &[Symbol], scope: ScopeId) -> Option<Outline> {
        let lookup = Lookup::new(self);
        let meaning = match path {
            [name] => {
                let found = lookup.in_scope(name, Namespace::Macros, scope, &[]);
                let has_rival = !self.own.macro_crates.is_empty() || self.has_unseen_glob(scope, name);
                match found {
                    Some(found) if found.is_sure || !has_rival => found.meaning,
                    found => return (found.is_none() && !has_rival).then(Vec::new),
                }
            }
            _ => lookup.path(path, Namespace::Macros, scope)?,
        };
        let own = |each: &Meaning| match *each {
            Meaning::Item(id @ ItemId { map, .. }) if map == self.own.serial => Some(self.declaration(id)),
            _ => None,
        };
        meaning.alternatives().iter().map(|each| own(each).filter(|it| it.kind == ItemKind::Macro)).collect()
    }

    fn has_unseen_glob(&self, scope: ScopeId, name: &str) -> bool {
        self.scope(scope).globs.iter().any(|&glob| Lookup::new(self).may_bring_unseen(glob, name))
    }
}

/// Where the use of a macro spells a function of its expansion, token for token.
pub(super) fn given_text(function: &Declaration, used: &Declaration) -> Option<std::ops::Range<usize>> {
    let (source, range) = (&function.anchor.source, function.anchor.range.clone());
    let spelled = source.spelled_at(range.start)?..source.spelled_at(range.end - 1)? + 1;
    let is_spelled = |token: Token<'_>| source.spelled_at(token.start).is_some();
    let is_same = tokens(&source.text, range.clone()).all(is_spelled)
        && tokens(&source.text, range)
            .map(|token| token.text)
            .eq(tokens(&used.anchor.source.text, spelled.clone()).map(|token| token.text));
    let start = used.anchor.range.start;
    is_same.then_some(spelled.start.checked_sub(start)?..spelled.end.checked_sub(start)?)
}

/// A text that a macro puts in twice is two functions, and a hint on it would be true of only one.
pub(super) fn forget_repeated_texts(file: &mut ModuleFile) {
    let mut seen = FxHashSet::default();
    let texts = file.functions.iter().filter_map(|function| Some((function.holder, function.given.clone()?)));
    let repeated: FxHashSet<_> = texts.filter(|text| !seen.insert(text.clone())).collect();
    for FunctionText { holder, given, .. } in &mut file.functions {
        given.take_if(|text| repeated.contains(&(*holder, text.clone())));
    }
}
