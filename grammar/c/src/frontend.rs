//! Follows one file through its edits.

use std::path::Path;
use std::sync::Arc;

use invar_c_preprocessor::{Configuration, Item, Options, PlacedItem, Preprocessor, Token, Word};
use invar_ir::{Function, Linkage, Symbol};
use invar_syntax::{Files, Frontend, FunctionSource, IncrementalTree, Note, NoteKind, Unit};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::item::{Body, Declarations};
use crate::link::Linker;
use crate::lost;
use crate::scope::{FileScope, Meaning, Name};
use crate::types::TargetInfo;

/// Fewer functions than this are not worth handing to other threads.
const MIN_PARALLEL: usize = 8;

pub struct CFrontend {
    preprocessor: Preprocessor,
    target_info: TargetInfo,
    /// One for each item, in order.
    entries: Vec<Entry>,
    scope: FileScope,
    /// The functions that the project's other files define.
    project_functions: FxHashSet<Word>,
    /// `project_functions` has changed since `scope` was built.
    is_scope_stale: bool,
    linker: Linker,
    /// The syntax tree of the function that was last edited.
    tree: IncrementalTree,
    /// The functions that this update has dropped, by fingerprint. One that is lowered to the same keeps its `Arc`.
    dropped: FxHashMap<u128, Arc<Function>>,
    lowered: usize,
}

struct Entry {
    item: Arc<Item>,
    declarations: Box<Declarations>,
    body: Option<Box<Body>>,
}

impl Entry {
    /// What is not modelled of a function in the file itself.
    fn note(&self, placed: &PlacedItem) -> Option<Note> {
        let heading =
            self.declarations.heading.filter(|heading| heading.has_own_arithmetic && self.item.header.is_none())?;
        let message = "`optimize` is not modelled, so where it changes arithmetic, signed overflow may wrap and \
                       floating-point values are unknown";
        let span = self.item.tokens[heading.token as usize].span.shifted(placed.base);
        Some(Note { kind: NoteKind::Limit, span, message: message.into() })
    }
}

impl CFrontend {
    pub fn new(path: &Path, options: Options, files: Arc<dyn Files>) -> Self {
        Self::configured(path, options.into(), files)
    }

    pub fn configured(path: &Path, configuration: Configuration, files: Arc<dyn Files>) -> Self {
        let (entries, scope, project_functions, tree, dropped) = Default::default();
        let target_info = TargetInfo::new(&configuration);
        let (linker, preprocessor) = (Linker::new(&target_info), Preprocessor::configured(path, configuration, files));
        Self {
            preprocessor,
            target_info,
            entries,
            scope,
            project_functions,
            is_scope_stale: false,
            linker,
            tree,
            dropped,
            lowered: 0,
        }
    }

    /// Says which functions the project defines elsewhere, from the next update on. A call to one of them is a plain
    /// call, even if the C library has a function of that name. Under its `__builtin_` spelling it is a call to unknown
    /// code, since the compiler chooses between its own version and the project's.
    pub fn set_project_functions(&mut self, names: &[Symbol]) {
        let names: FxHashSet<_> = names.iter().map(|name| Word::new(name)).collect();
        self.is_scope_stale |= names != self.project_functions;
        self.project_functions = names;
    }

    /// Whether the item is a system header's inline version of a function that the project defines.
    fn wraps_project_function(&self, item: &Item, name: Word) -> bool {
        self.project_functions.contains(&name)
            && self.target_info.is_in_library(item)
            && self.scope.before(usize::MAX).get(Name::Definition(name)).is_none()
    }

    /// How many functions the last update parsed and lowered.
    pub fn functions_lowered(&self) -> usize {
        self.lowered
    }

    fn entry(&self, item: &Arc<Item>, position: usize) -> Entry {
        let declarations = Box::new(Declarations::of(item, &self.target_info, self.scope.before(position)));
        Entry { item: item.clone(), declarations, body: None }
    }

    fn drop_body(&mut self, body: Option<Box<Body>>) {
        self.dropped.extend(body.map(|body| (body.function.fingerprint, body.function)));
    }

    /// Takes the changed items in, as long as each declares what it did before. Then the file scope still holds.
    fn replace_in_place(&mut self, items: &[PlacedItem]) -> bool {
        if items.len() != self.entries.len() {
            return false;
        }
        let changed =
            items.iter().zip(&self.entries).enumerate().filter(|(_, (new, old))| !Arc::ptr_eq(&new.item, &old.item));
        let replacement = |(position, (new, old)): (usize, (&PlacedItem, &Entry))| {
            Some((position, self.entry(&new.item, position)))
                .filter(|(_, new)| new.declarations.names == old.declarations.names)
        };
        let Some(replacements) = changed.map(replacement).collect::<Option<Vec<_>>>() else { return false };
        for (position, entry) in replacements {
            let old = std::mem::replace(&mut self.entries[position], entry);
            self.drop_body(old.body);
        }
        true
    }

    /// Builds the file scope anew, and keeps every result whose questions it answers as before.
    fn redeclare(&mut self, items: &[PlacedItem]) {
        let mut old: FxHashMap<_, _> = self.entries.drain(..).map(|entry| (Arc::as_ptr(&entry.item), entry)).collect();
        self.scope.clear();
        for &name in &self.project_functions {
            self.scope.declare(0, Name::ProjectFunction(name), &Meaning::Present);
        }
        for (position, PlacedItem { item, .. }) in items.iter().enumerate() {
            let entry = match old.remove(&Arc::as_ptr(item)) {
                Some(entry) if entry.declarations.reads.hold_in(self.scope.before(position)) => entry,
                stale => Entry { body: stale.and_then(|stale| stale.body), ..self.entry(item, position) },
            };
            entry.declarations.names.iter().for_each(|(&name, meaning)| self.scope.declare(position, name, meaning));
            self.entries.push(entry);
        }
        for position in 0..self.entries.len() {
            let stale = self.entries[position].body.take_if(|body| !body.reads.hold_in(self.scope.before(position)));
            self.drop_body(stale);
        }
        old.into_values().for_each(|entry| self.drop_body(entry.body));
    }

    /// Lowers the file's functions and those in headers that can run, and gives their positions.
    fn lower_needed(&mut self) -> Vec<usize> {
        let (mut wanted, mut names) = (Vec::new(), Vec::new());
        let mut dormant: FxHashMap<Word, Vec<usize>> = FxHashMap::default();
        for (position, Entry { item, declarations, .. }) in self.entries.iter().enumerate() {
            match declarations.heading {
                Some(heading) if item.header.is_none() || heading.is_exported => wanted.push(position),
                Some(heading) if self.wraps_project_function(item, heading.name) => {}
                Some(heading) => dormant.entry(heading.name).or_default().push(position),
                None => {}
            }
        }
        if !dormant.is_empty() {
            names.extend(self.entries.iter().flat_map(|entry| entry.declarations.findings.named()));
        }
        let mut done = 0;
        loop {
            wanted.extend(names.drain(..).filter_map(|name| dormant.remove(&name)).flatten());
            if done == wanted.len() {
                wanted.sort_unstable();
                return wanted;
            }
            self.lower(&wanted[done..]);
            let bodies = wanted[done..].iter().filter_map(|&position| self.entries[position].body.as_ref());
            names.extend(
                bodies
                    .filter(|_| !dormant.is_empty())
                    .flat_map(|body| body.needs.iter().copied().chain(body.findings.named())),
            );
            done = wanted.len();
        }
    }

    fn lower(&mut self, positions: &[usize]) {
        let missing: Vec<_> =
            positions.iter().copied().filter(|&position| self.entries[position].body.is_none()).collect();
        let Self { entries, target_info, scope, .. } = self;
        let lower = |position: usize, tree: Option<&mut IncrementalTree>| {
            let Entry { item, declarations, .. } = &entries[position];
            declarations
                .heading
                .map(|heading| Box::new(Body::of(item, heading, target_info, scope.before(position), tree)))
        };
        let bodies: Vec<_> = match missing[..] {
            [only] => vec![lower(only, Some(&mut self.tree))],
            _ if missing.len() < MIN_PARALLEL => missing.iter().map(|&position| lower(position, None)).collect(),
            _ => missing.par_iter().map(|&position| lower(position, None)).collect(),
        };
        self.lowered += missing.len();
        for (position, mut body) in missing.into_iter().zip(bodies) {
            if let Some(body) = &mut body
                && let Some(same) = self.dropped.get(&body.function.fingerprint)
            {
                body.function = same.clone();
            }
            self.entries[position].body = body;
        }
    }
}

impl Frontend for CFrontend {
    fn update(&mut self, text: Arc<str>) -> Unit {
        let file = self.preprocessor.update(text);
        self.lowered = 0;
        if std::mem::take(&mut self.is_scope_stale) || !self.replace_in_place(&file.items) {
            self.redeclare(&file.items);
        }
        let wanted = self.lower_needed();
        self.dropped = FxHashMap::default();

        let bodies = || {
            wanted.iter().filter_map(|&position| Some((self.entries[position].body.as_deref()?, &file.items[position])))
        };
        let source = |(body, placed): (&Body, &PlacedItem)| FunctionSource {
            base: placed.base,
            map: body.map.clone(),
            header: placed.item.header.clone(),
            problem: body.problem.clone(),
        };
        let findings = self
            .entries
            .iter()
            .map(|entry| &entry.declarations.findings)
            .chain(bodies().map(|(body, _)| &body.findings));
        let remains =
            self.entries.iter().zip(&file.items).map(|(entry, placed)| (entry.declarations.remains, placed.base));
        let lost = lost::names(remains).into_iter().chain(self.preprocessor.swallowed_functions());
        // A stand-in for a function that is defined after all would hide it from its callers.
        let is_undefined = |name: &Token| self.scope.before(usize::MAX).get(Name::Definition(name.word)).is_none();
        let lost = lost.filter(is_undefined).map(|name| {
            let stand_in = self.target_info.builder(name.text().into(), Linkage::Replaceable).finish().0;
            (Arc::new(stand_in), FunctionSource::of_lost_function(name.span))
        });
        let (functions, sources) = bodies().map(|each| (each.0.function.clone(), source(each))).chain(lost).unzip();
        let module = self.linker.module(functions, findings, self.scope.before(usize::MAX), file.truncated);
        let mut notes = file.notes.clone();
        notes.extend(wanted.iter().find_map(|&position| self.entries[position].note(&file.items[position])));
        Unit { module, sources, notes, dependencies: file.dependencies }
    }

    fn files_changed(&mut self) {
        self.preprocessor.files_changed();
    }

    fn set_project_functions(&mut self, names: &[Symbol]) {
        Self::set_project_functions(self, names);
    }
}
