//! Builds a definition map: it walks the items in the order of the text, reads the file of each `mod`, and expands the
//! crate's own macros where they stand for items. Imports are not followed here, but when a name is looked up.

mod expansion;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use invar_ir::Symbol;
use invar_syntax::{FileError, absolute};
use rustc_hash::FxHashSet;
use tree_sitter::Parser;
use xxhash_rust::xxh3::xxh3_64;

use super::Items;
use super::definition_map::{DefinitionMap, FunctionText, MacroLink, ModuleFile, Scope, ScopeId};
use crate::item_tree::{Declaration, ItemKind, ItemTree, Outline, Reach, module_paths};
use crate::text::tokens;
use crate::types::ItemId;
use expansion::{Expansions, Imported, forget_repeated_texts, given_text};

/// Modules and expansions, each within the last.
const MAX_DEPTH: u32 = 64;
const MAX_FILES: usize = 5_000;
/// How often a crate is collected again, for macros that imported macros lead to.
const MAX_ROUNDS: usize = 3;

static NEXT_SERIAL: AtomicU32 = AtomicU32::new(DefinitionMap::BLOCKS + 1);

/// Gives the items of the file at a path.
pub(crate) type ReadModule<'a> = &'a mut dyn FnMut(&Path, &mut Parser) -> Result<Arc<ItemTree>, FileError>;

/// What a manifest says of a crate.
pub(crate) struct CrateRoot<'a> {
    pub path: &'a Path,
    pub edition: u16,
    pub externs: FxHashSet<Symbol>,
    /// Only its types and constants are wanted, so it must be quick to read.
    pub is_downloaded: bool,
}

struct Collector<'a> {
    map: DefinitionMap,
    /// The crate's root, and a way to its other files.
    files: Option<(&'a Path, ReadModule<'a>)>,
    parser: &'a mut Parser,
    imported: &'a Imported,
    /// The last of the macros that are in force.
    macros: Option<u32>,
    /// For each file, how many of its holders have been passed.
    holders: Vec<usize>,
    /// The files that are being read, each for a `mod` in the one before.
    open: Vec<Arc<Path>>,
    spent: usize,
    limit: usize,
    expansions: &'a mut Expansions,
}

/// Where a list of items stands.
#[derive(Clone)]
struct Place {
    scope: ScopeId,
    owner: Option<ItemId>,
    file: usize,
    /// Where the files of its modules are, and what a `#[path]` starts from.
    folder: Arc<Path>,
    base: Arc<Path>,
    depth: u32,
    /// The use of a macro in the file that they come from, with its position among the holders.
    origin: Option<(usize, Arc<Declaration>)>,
    /// The macros that were expanded on the way here.
    chosen: Outline,
}

impl DefinitionMap {
    /// For a file whose crate is not known.
    pub(crate) fn of_file(tree: Arc<ItemTree>, parser: &mut Parser) -> Self {
        let (imported, mut expansions) = Default::default();
        Collector::new(Self::default(), None, &imported, &mut expansions, parser).collect(Path::new(""), tree)
    }

    pub(crate) fn of_crate(root: CrateRoot, read: ReadModule, parser: &mut Parser) -> Option<Self> {
        let tree = read(root.path, parser).ok()?;
        let (mut imported, mut expansions) = Default::default();
        (0..=MAX_ROUNDS).find_map(|round| {
            let map = Self {
                is_crate: true,
                edition: root.edition,
                externs: root.externs.clone(),
                is_downloaded: root.is_downloaded,
                ..Self::default()
            };
            let collector = Collector::new(map, Some((root.path, &mut *read)), &imported, &mut expansions, parser);
            let map = collector.collect(root.path, tree.clone());
            let items = Items::new((&map, None), &|_| None, u64::BITS as u8, parser, |_, _, _, _| None);
            (round == MAX_ROUNDS || root.is_downloaded || !items.find_imported_macros(&mut imported)).then_some(map)
        })
    }
}

impl<'a> Collector<'a> {
    fn new(
        mut map: DefinitionMap,
        files: Option<(&'a Path, ReadModule<'a>)>,
        imported: &'a Imported,
        expansions: &'a mut Expansions,
        parser: &'a mut Parser,
    ) -> Self {
        map.serial = NEXT_SERIAL.fetch_add(1, Ordering::Relaxed);
        let (macros, holders, open, spent, limit) = Default::default();
        Self { map, files, parser, imported, macros, holders, open, spent, limit, expansions }
    }

    fn collect(mut self, path: &Path, tree: Arc<ItemTree>) -> DefinitionMap {
        let root = self.map.add_scope(Scope { prefix: self.qualifier(path), ..Scope::default() });
        self.file(path, tree, root, true, 0);
        self.map.files.iter_mut().for_each(forget_repeated_texts);
        self.map.has_unseen_files |= self.may_bring_files();
        self.map
    }

    /// Whether a `mod` stands where it was not followed: in a constant, say, or in a macro that was not expanded.
    fn may_bring_files(&self) -> bool {
        let has_unexpanded = self.map.files.iter().any(|file| !file.unexpanded.is_empty());
        self.map.items.iter().map(|item| &item.declaration).any(|declaration| {
            let is_unfollowed = match declaration.kind {
                ItemKind::Constant | ItemKind::MutableStatic | ItemKind::Invocation => true,
                ItemKind::Struct | ItemKind::Enum | ItemKind::Alias => true,
                // In a block, a `mod` needs a path.
                ItemKind::Macro => has_unexpanded || declaration.anchor.text().contains("path"),
                _ => false,
            };
            is_unfollowed && brings_files(declaration)
        })
    }

    /// What makes the names of a file's functions unique among all crates.
    fn qualifier(&self, path: &Path) -> String {
        let Some((root, _)) = &self.files else { return String::new() };
        let bytes = [root.as_os_str().as_encoded_bytes(), path.as_os_str().as_encoded_bytes()].join(&0);
        format!("{:016x}\t", xxh3_64(&bytes))
    }

    /// A file that `owns_folder`, as `mod.rs` does, has the files of its modules beside it.
    fn file(&mut self, path: &Path, tree: Arc<ItemTree>, scope: ScopeId, owns_folder: bool, depth: u32) {
        let (path, base): (Arc<Path>, Arc<Path>) = (path.into(), path.parent().unwrap_or(path).into());
        let folder = if owns_folder { base.clone() } else { path.with_extension("").into() };
        let place = Place {
            scope,
            owner: None,
            file: self.map.files.len(),
            folder,
            base,
            depth,
            origin: None,
            chosen: Vec::new(),
        };
        let (functions, unexpanded) = Default::default();
        self.map.files.push(ModuleFile { path: path.clone(), tree: tree.clone(), functions, unexpanded });
        self.map.has_unseen_files |= tree.reach() == Reach::Blocks;
        self.holders.push(0);
        self.open.push(path);
        tree.outlines().for_each(|outline| self.list(outline, &place));
        self.open.pop();
    }

    fn list(&mut self, outline: &Outline, place: &Place) {
        for declaration in outline {
            let holder = place.origin.as_ref().map_or(self.holders[place.file], |(holder, _)| *holder);
            self.holders[place.file] += usize::from(place.origin.is_none() && declaration.is_holder());
            match declaration.kind {
                ItemKind::Invocation => self.invocation(declaration, holder, place),
                ItemKind::Module => self.inline_module(declaration, place),
                ItemKind::ModuleFile => self.module_file(declaration, place),
                ItemKind::Function { .. } => {
                    let given = place.origin.as_ref().and_then(|(_, used)| given_text(declaration, used));
                    let item = self.add(declaration.clone(), place);
                    self.map.files[place.file].functions.push(FunctionText { item, holder, given });
                }
                _ => {
                    let id = self.add(declaration.clone(), place);
                    if declaration.kind == ItemKind::Macro {
                        self.push_macro(Some(id));
                    }
                    self.list(&declaration.members, &Place { owner: Some(id), ..place.clone() });
                }
            }
        }
    }

    fn add(&mut self, declaration: Arc<Declaration>, place: &Place) -> ItemId {
        self.map.add(declaration, (place.scope, place.owner), self.macros, None)
    }

    fn push_macro(&mut self, definition: Option<ItemId>) {
        self.map.macro_chain.push(MacroLink { earlier: self.macros, definition });
        self.macros = Some(self.map.macro_chain.len() as u32 - 1);
    }

    fn inline_module(&mut self, declaration: &Arc<Declaration>, place: &Place) {
        let (id, macros) = (self.add(declaration.clone(), place), self.macros);
        let folder: Arc<Path> = match module_paths(declaration.anchor.syntax()).as_deref() {
            Some([None]) => place.folder.join(&*declaration.name).into(),
            Some([Some(path)]) => absolute(&place.base.join(path)).into(),
            _ => Path::new("").into(),
        };
        let (scope, base) = (self.map.add_module_scope(id, None), folder.clone());
        self.list(
            &declaration.members,
            &Place { scope, owner: None, folder, base, depth: place.depth + 1, ..place.clone() },
        );
        if !declaration.attributes.exports_macros {
            self.macros = macros;
        }
    }

    /// A module whose path depends on the build counts as several, each in some builds.
    fn module_file(&mut self, declaration: &Arc<Declaration>, place: &Place) {
        let is_known = self.files.is_some() && place.depth < MAX_DEPTH && place.folder.is_absolute();
        let Some(paths) = module_paths(declaration.anchor.syntax()).filter(|_| is_known) else {
            return self.unseen_module(declaration, place, true);
        };
        let found: Vec<_> = paths.iter().map(|path| self.find(path.as_deref(), &declaration.name, place)).collect();
        // A build that lacks the file does not compile. If all do, it may be yet to be generated.
        let is_missing = |file: &Result<_, _>| matches!(file, Err(FileError::Missing));
        if found.iter().all(is_missing) {
            return self.unseen_module(declaration, place, !declaration.attributes.conditional);
        }
        for file in found.into_iter().filter(|file| !is_missing(file)) {
            let mut declaration = Declaration::clone(declaration);
            declaration.attributes = declaration.attributes.in_some_builds(paths.len() > 1);
            let Ok((path, tree, owns_folder)) = file else {
                self.unseen_module(&declaration.into(), place, true);
                continue;
            };
            declaration.attributes = declaration.attributes.with(tree.attributes());
            let (macros, exports_macros) = (self.macros, declaration.attributes.exports_macros);
            let id = self.add(declaration.into(), place);
            let scope = self.map.add_module_scope(id, Some(self.qualifier(&path)));
            let mut around = Some(place.scope);
            while let Some(outer) = around.map(|outer| self.map.scope_mut(outer)) {
                (outer.has_other_files, around) = (true, outer.parent);
            }
            self.file(&path, tree, scope, owns_folder, place.depth + 1);
            if !exports_macros {
                self.macros = macros;
            }
        }
    }

    fn find(
        &mut self,
        path: Option<&str>,
        name: &str,
        place: &Place,
    ) -> Result<(PathBuf, Arc<ItemTree>, bool), FileError> {
        let tried = match path {
            Some(path) => vec![(absolute(&place.base.join(path)), true)],
            None => {
                vec![(place.folder.join(format!("{name}.rs")), false), (place.folder.join(name).join("mod.rs"), true)]
            }
        };
        for (path, owns_folder) in tried {
            let has_room = self.map.files.len() < MAX_FILES && !self.open.iter().any(|open| **open == path);
            let Some((_, read)) = self.files.as_mut().filter(|_| has_room) else {
                return Err(FileError::Unreadable("it holds itself, or the crate has too many files".into()));
            };
            match read(&path, self.parser) {
                Err(FileError::Missing) => {}
                tree => return Ok((path, tree?, owns_folder)),
            }
        }
        Err(FileError::Missing)
    }

    fn unseen_module(&mut self, declaration: &Arc<Declaration>, place: &Place, may_have_code: bool) {
        self.add(declaration.clone(), place);
        self.map.has_unseen_files |= may_have_code;
        if declaration.attributes.exports_macros {
            self.push_macro(None);
        }
    }
}

fn brings_files(declaration: &Declaration) -> bool {
    let text = declaration.anchor.text();
    text.contains("mod") && Reach::of(&Vec::from_iter(tokens(text, 0..text.len()))) != Reach::Nothing
}
