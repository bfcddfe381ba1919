//! Builds a definition map: it walks the items in the order of the text, reads the file of each `mod`, and expands the
//! crate's own macros where they stand for items. Imports are not followed here, but when a name is looked up.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use invar_ir::Symbol;
use invar_syntax::{FileError, absolute};
use rustc_hash::FxHashSet;
use tree_sitter::Parser;
use xxhash_rust::xxh3::xxh3_64;

use super::definition_map::{DefinitionMap, FunctionText, MacroLink, ModuleFile, Scope, ScopeId};
use crate::item_tree::{Declaration, ItemKind, ItemTree, Outline, Reach, is_item, module_paths, outline};
use crate::macros::{Expander, Invocation};
use crate::text::{Mark, Syntax, Token, tokens};
use crate::types::ItemId;

/// Modules and expansions, each within the last.
const MAX_DEPTH: u32 = 64;
const MAX_FILES: usize = 5_000;
/// The text that macros among the items may expand to, for one use with those that it leads to, and for a crate.
const MAX_BYTES_OF_USE: usize = 1 << 19;
const MAX_BYTES_OF_CRATE: usize = 4 << 20;
/// The marks from here on are those of items, and never those of a macro in a body.
const FIRST_MARK: u32 = 1 << 30;

static NEXT_SERIAL: AtomicU32 = AtomicU32::new(DefinitionMap::BLOCKS + 1);

/// Gives the items of the file at a path.
pub(crate) type ReadModule<'a> = &'a mut dyn FnMut(&Path, &mut Parser) -> Result<Arc<ItemTree>, FileError>;

/// What a manifest says of a crate.
pub(crate) struct CrateRoot<'a> {
    pub path: &'a Path,
    pub edition: u16,
    pub externs: FxHashSet<Symbol>,
}

struct Collector<'a> {
    map: DefinitionMap,
    /// The crate's root, and a way to its other files.
    files: Option<(&'a Path, ReadModule<'a>)>,
    parser: &'a mut Parser,
    /// The last of the macros that are in force.
    macros: Option<u32>,
    /// For each file, how many of its holders have been passed.
    holders: Vec<usize>,
    /// The files that are being read, each for a `mod` in the one before.
    open: Vec<Arc<Path>>,
    spent: usize,
    limit: usize,
    marks: u32,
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
}

impl DefinitionMap {
    /// For a file whose crate is not known.
    pub(crate) fn of_file(tree: Arc<ItemTree>, parser: &mut Parser) -> Self {
        Collector::new(Self::default(), None, parser).collect(Path::new(""), tree)
    }

    pub(crate) fn of_crate(root: CrateRoot, read: ReadModule, parser: &mut Parser) -> Option<Self> {
        let tree = read(root.path, parser).ok()?;
        let map = Self { is_crate: true, edition: root.edition, externs: root.externs, ..Self::default() };
        Some(Collector::new(map, Some((root.path, read)), parser).collect(root.path, tree))
    }
}

impl<'a> Collector<'a> {
    fn new(mut map: DefinitionMap, files: Option<(&'a Path, ReadModule<'a>)>, parser: &'a mut Parser) -> Self {
        map.serial = NEXT_SERIAL.fetch_add(1, Ordering::Relaxed);
        let (macros, holders, open, spent, limit) = Default::default();
        Self { map, files, parser, macros, holders, open, spent, limit, marks: FIRST_MARK }
    }

    fn collect(mut self, path: &Path, tree: Arc<ItemTree>) -> DefinitionMap {
        let root = self.map.add_scope(Scope { prefix: self.qualifier(path), ..Scope::default() });
        self.file(path, tree, root, true, 0);
        self.map.files.iter_mut().for_each(forget_repeated_texts);
        self.map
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
        let place = Place { scope, owner: None, file: self.map.files.len(), folder, base, depth, origin: None };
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
            declaration.attributes.conditional |= paths.len() > 1;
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

    fn invocation(&mut self, declaration: &Arc<Declaration>, holder: usize, place: &Place) {
        if place.origin.is_none() {
            self.limit = MAX_BYTES_OF_CRATE.min(self.spent + MAX_BYTES_OF_USE);
        }
        let definitions = self.definitions(declaration);
        let expand =
            |&(definition, is_certain): &(ItemId, bool)| self.expand(definition, declaration, is_certain, place);
        let expansions: Option<Vec<Outline>> = definitions.iter().map(expand).collect();
        let Some(expansions) = expansions.filter(|all| !all.is_empty()) else {
            let id = self.add(declaration.clone(), place);
            self.map.files[place.file].unexpanded.push(id);
            let texts = [id].into_iter().chain(definitions.iter().map(|(definition, _)| *definition));
            let brings_files = texts.into_iter().any(|each| {
                let anchor = &self.map.item(each).declaration.anchor;
                Reach::of(&Vec::from_iter(tokens(&anchor.source.text, anchor.range.clone()))) != Reach::Nothing
            });
            self.map.has_unseen_files |= brings_files;
            if declaration.macro_text.as_ref().is_some_and(|text| text.has_macro) {
                self.push_macro(None);
            }
            return;
        };
        let origin = place.origin.clone().or_else(|| Some((holder, declaration.clone())));
        let place = Place { origin, depth: place.depth + 1, ..place.clone() };
        expansions.iter().for_each(|outline| self.list(outline, &place));
    }

    /// The macros that a use may mean, each with whether it is the only one. There are none unless all are known.
    fn definitions(&self, used: &Declaration) -> Vec<(ItemId, bool)> {
        let found = match used.macro_text.as_ref().and_then(|text| text.invoked.first()).map(Vec::as_slice) {
            Some([name]) => self.map.macros_in_force(name, self.macros),
            Some([root, name]) if &**root == "crate" => {
                let named = self.map.scopes[0].names.get(name).into_iter().flatten().copied();
                Some(named.filter(|&id| self.map.item(id).declaration.kind == ItemKind::Macro).collect())
            }
            _ => None,
        };
        let found = found.unwrap_or_default();
        // Where none of them is built, the name may be another crate's or, for a file alone, another file's.
        let may_be_imported = !self.map.is_crate || !self.map.macro_crates.is_empty();
        let is_open = found.last().is_some_and(|&last| self.map.item(last).declaration.attributes.conditional);
        found.iter().filter(|_| !(is_open && may_be_imported)).map(|&id| (id, found.len() == 1)).collect()
    }

    fn expand(&mut self, definition: ItemId, used: &Declaration, is_certain: bool, place: &Place) -> Option<Outline> {
        let definition = self.map.item(definition).declaration.clone();
        let invocation = Invocation::of(used.anchor.syntax()).filter(|_| place.depth < MAX_DEPTH)?;
        self.marks += 1;
        let mut expander = Expander { parser: self.parser, spent: &mut self.spent, limit: self.limit };
        let source = expander.expand(definition.text_of_macro()?, &invocation, Mark(self.marks))?;
        let block = Syntax::expansion(&source)?;

        let is_known = |child: Syntax| {
            is_item(child)
                || matches!(child.kind(), "associated_type" | "attribute_item" | "empty_statement")
                || crate::item_tree::invocation(child, block).is_some()
        };
        let adjusted = |item: Arc<Declaration>| {
            let mut item = Arc::unwrap_or_clone(item);
            item.attributes = item.attributes.with(used.attributes);
            item.attributes.conditional |= !is_certain;
            item.attributes.foreign |= used.attributes.foreign;
            Arc::new(item)
        };
        block.children().into_iter().all(is_known).then(|| outline(block).into_iter().map(adjusted).collect())
    }
}

/// Where the use of a macro spells a function of its expansion, token for token.
fn given_text(function: &Declaration, used: &Declaration) -> Option<std::ops::Range<usize>> {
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
fn forget_repeated_texts(file: &mut ModuleFile) {
    let mut seen = FxHashSet::default();
    let texts = file.functions.iter().filter_map(|function| Some((function.holder, function.given.clone()?)));
    let repeated: FxHashSet<_> = texts.filter(|text| !seen.insert(text.clone())).collect();
    for FunctionText { holder, given, .. } in &mut file.functions {
        given.take_if(|text| repeated.contains(&(*holder, text.clone())));
    }
}
