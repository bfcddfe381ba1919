//! From a text to its functions, redoing only what an edit touches.
//!
//! A function's IR depends on its own text and on the items of the crates that it reads, which are all their tokens
//! outside the bodies of functions.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;

use invar_ir::{Span, Symbol};
use invar_syntax::{Frontend, FunctionSource, IncrementalTree, Note, NoteKind, Unit};
use rustc_hash::{FxHashMap, FxHashSet};
use tree_sitter::Parser;

use crate::const_eval;
use crate::crates::{self, CrateReadings, Crates, Place};
use crate::family::{Family, Member};
use crate::item_tree::{Holder, ItemTree};
use crate::items::{Declaration, DefinitionMap, Exports, FunctionText, ItemKind, Items, Reach, outline};
use crate::text::{Source, new_parser};

pub struct RustFrontend {
    pointer_bits: u8,
    parser: Parser,
    /// Its workspace, and its path there.
    home: Option<(Arc<Crates>, PathBuf)>,
    tree: Option<Arc<ItemTree>>,
    /// The last function that was parsed, by its position, since the next edit is mostly to the same.
    last_parsed: (usize, IncrementalTree),
    cache: Cache,
}

/// What holds for as long as the items that the file reads stay the same.
#[derive(Default)]
struct Cache {
    /// The hash of the file's items, and whether it is lowered as a part of its crate.
    key: Option<(u64, bool)>,
    readings: CrateReadings,
    /// The file's own map, if it is alone.
    map: Option<Arc<DefinitionMap>>,
    /// That of the macros which stand for items.
    reach_of_macros: Option<Reach>,
    /// By the function's position in the file, and hashes of its text and of the comments above it.
    families: FxHashMap<(usize, u128, u64), Arc<Family>>,
}

/// An outermost function's offset in the file, and what it is lowered to.
type Placed = (u32, Arc<Family>);

impl RustFrontend {
    /// For a file alone, which knows nothing of any other.
    pub fn new(pointer_bits: u8) -> Self {
        let (home, tree, last_parsed, cache) = Default::default();
        Self { pointer_bits, parser: new_parser(), home, tree, last_parsed, cache }
    }

    /// For the file at the absolute `path` of a workspace. Its functions get names that are unique there.
    pub fn in_workspace(pointer_bits: u8, crates: Arc<Crates>, path: PathBuf) -> Self {
        Self { home: Some((crates, path)), ..Self::new(pointer_bits) }
    }

    /// What the last unit saw of the workspace.
    pub fn readings(&self) -> CrateReadings {
        self.cache.readings.clone()
    }

    fn read_items(&mut self, text: Arc<str>, place: &Place) -> Arc<ItemTree> {
        let tree = match (&self.home, place) {
            (Some((crates, path)), Place::Member(member)) => {
                crates.tree(path, text, &member.home.map.files[member.file].tree.features, &mut self.parser)
            }
            _ => Arc::new(ItemTree::new(text, None, self.tree.as_deref(), &mut self.parser)),
        };
        self.tree.insert(tree).clone()
    }

    /// Gives the families of the last update, and whether they still hold.
    fn renew_cache(&mut self, tree: &Arc<ItemTree>, place: &Place, is_member: bool) -> (Cache, bool) {
        let (mut old, key) = (std::mem::take(&mut self.cache), Some((tree.interface, is_member)));
        let is_confirmed = |(crates, _): &(Arc<Crates>, _)| crates.confirms_dependencies(place, &old.readings);
        let is_current =
            old.key == key && old.readings.place == place.fingerprint() && self.home.as_ref().is_none_or(is_confirmed);
        self.cache = match is_current {
            true => Cache {
                families: FxHashMap::default(),
                readings: std::mem::take(&mut old.readings),
                map: old.map.take(),
                ..old
            },
            false => Cache {
                key,
                readings: CrateReadings { place: place.fingerprint(), dependencies: Vec::new() },
                map: (!is_member).then(|| DefinitionMap::of_file(tree.clone(), &mut self.parser).into()),
                ..Cache::default()
            },
        };
        (old, is_current)
    }

    fn lower_changed(&mut self, tree: &Arc<ItemTree>, place: &Place, member: Option<&crates::Member>) -> Vec<Placed> {
        let (mut old, is_current) = self.renew_cache(tree, place, member.is_some());
        let Self { parser, home, cache, last_parsed, .. } = self;
        let Some(map) = member.map(|member| member.home.map.clone()).or(cache.map.clone()) else { return Vec::new() };
        let (file, holders) = (&map.files[member.map_or(0, |member| member.file)], tree.holders());

        let dependencies = RefCell::new(&mut cache.readings.dependencies);
        let load = |chain: &[Symbol]| {
            let found = home.as_ref()?.0.dependency(member?, chain);
            let reading = (chain.to_vec(), found.as_ref().map(|found| found.fingerprint()));
            let mut all = dependencies.borrow_mut();
            if !all.contains(&reading) {
                all.push(reading);
            }
            found.map(|found| found.map.clone())
        };
        let exports = member.map(|member| member.home.exports(parser));
        let mut items = Items::new((&map, exports), &load, self.pointer_bits, parser, const_eval::evaluate);
        cache.reach_of_macros.get_or_insert_with(|| items.reach_of_macros(file.unexpanded.iter().copied()));

        // What is lowered again to the same IR keeps its `Arc`, by which the analysis knows it.
        let known = old.families.values().flat_map(|family| &family.members);
        let known: FxHashMap<u128, _> = known.map(|it| (it.function.fingerprint, it.function.clone())).collect();
        let (mut placed, mut last_given) = (Vec::new(), 0);
        for (index, function) in file.functions.iter().enumerate() {
            let Some(&(start, holder)) = holders.get(function.holder) else { continue };
            let range = function.given.clone().unwrap_or(0..holder.range.len());
            let (start, text) =
                (start + range.start, tree.text.get(start + range.start..start + range.end).unwrap_or_default());
            let earlier = function.holder.checked_sub(1).map_or(0, |at| holders[at].0 + holders[at].1.range.len());
            let from = if function.given.is_some() {
                std::mem::replace(&mut last_given, start + text.len()).min(start)
            } else {
                0
            };
            let heading = crate::items::heading_of(tree.text.get(earlier.max(from)..start).unwrap_or_default());
            let key = (index, holder.hash, xxhash_rust::xxh3::xxh3_64(heading.as_bytes()));
            let family = old.families.remove(&key).filter(|_| is_current).unwrap_or_else(|| {
                if std::mem::replace(&mut last_parsed.0, index) != index {
                    last_parsed.1 = IncrementalTree::default();
                }
                let mut family = lower(&mut items, function, holder, (heading, text), &mut last_parsed.1);
                for member in &mut family.members {
                    known.get(&member.function.fingerprint).inspect(|&same| member.function = same.clone());
                }
                family.into()
            });
            cache.families.insert(key, family.clone());
            placed.push((start as u32, family));
        }
        placed
    }
}

/// `texts` are the comments and attributes above the function, and the function itself.
fn lower(
    items: &mut Items,
    function: &FunctionText,
    holder: &Holder,
    texts: (&str, &str),
    last: &mut IncrementalTree,
) -> Family {
    let (id, listed, (heading, text)) = (function.item, items.declaration(function.item), texts);
    if holder.declaration.kind == ItemKind::Invocation && function.given.is_none() {
        let mut family = Family::lower(items, id, listed, "");
        family.place_on_macro(text.find('!').map_or(text.len(), |bang| bang + 1));
        return family;
    }
    if holder.skipped_body.is_none() && function.given.is_none() {
        return Family::lower(items, id, holder.declaration.clone(), heading);
    }
    let text: Arc<str> = text.into();
    let source = last
        .parse(items.parser, text.clone())
        .map(|tree| Source::new(text.clone(), tree, &listed.anchor.source.features));
    let parsed = source.and_then(|source| outline(source.root()).pop());
    match parsed.filter(|it| matches!(it.kind, ItemKind::Function { .. }) && it.anchor.range == (0..text.len())) {
        Some(parsed) => {
            let declaration = Declaration { attributes: listed.attributes, ..Arc::unwrap_or_clone(parsed) };
            Family::lower(items, id, declaration.into(), heading)
        }
        None => Family::lost(&text, &holder.declaration, items.pointer_bits),
    }
}

impl Frontend for RustFrontend {
    fn update(&mut self, text: Arc<str>) -> Unit {
        let place = self.home.as_ref().map_or(Place::Alone(None), |(crates, path)| crates.place(path));
        let tree = self.read_items(text, &place);
        let mut unit = Unit::default();
        let member = match &place {
            Place::Member(member) if member.home.map.files[member.file].tree.interface == tree.interface => {
                Some(member)
            }
            // The rest of the crate has seen another version of the file, so none of its calls can be trusted.
            Place::Member(_) => {
                unit.module.is_truncated = true;
                None
            }
            Place::Alone(problem) => {
                let message = |problem| format!("{problem}; this file is analysed without its crate");
                unit.notes.extend(problem.iter().map(|it| Note {
                    kind: NoteKind::Limit,
                    span: Span::default(),
                    message: message(it),
                }));
                None
            }
        };

        let mut families = self.lower_changed(&tree, &place, member);
        for (start, chunk) in &tree.chunks {
            let lost = chunk
                .items
                .lost
                .iter()
                .map(|name| Member::lost(&chunk.text[name.clone()], name.start, self.pointer_bits));
            let family = Family { members: lost.collect(), ..Family::default() };
            families.extend((!family.members.is_empty()).then(|| (*start as u32, family.into())));
        }
        for (start, Member { function, map, problem, offset, .. }) in
            families.iter().flat_map(|(start, family)| family.members.iter().map(move |member| (start, member)))
        {
            unit.module.functions.push(function.clone());
            unit.sources.push(FunctionSource {
                base: start + offset,
                map: map.clone(),
                header: None,
                problem: problem.clone(),
            });
        }

        let mentions = tree.chunks.iter().map(|(_, chunk)| &chunk.items.mentions);
        let mentions: Vec<_> = mentions.chain(families.iter().map(|(_, family)| &family.mentions)).collect();
        let in_bodies = families.iter().map(|(_, family)| family.reach).max().unwrap_or_default();
        // In a crate, the files of its modules are in sight.
        let in_items = match member {
            Some(member) if tree.reach() != Reach::Blocks && !member.has_unseen_callers => Reach::Nothing,
            Some(_) => tree.reach().max(Reach::Modules),
            None => tree.reach(),
        };
        let reach = in_bodies.max(in_items).max(self.cache.reach_of_macros.unwrap_or_default());
        unit.module.exposed = exposed(&families, &mentions, reach);
        if let Some(member) = member {
            unit.module.undeclared = mentioned(member.home.exports(&mut self.parser), &mentions, in_bodies);
        }
        unit
    }
}

/// The file's functions that may be called in ways that the IR of the workspace does not show.
fn exposed(families: &[Placed], mentions: &[&FxHashSet<Symbol>], reach: Reach) -> Vec<Symbol> {
    let members = || families.iter().flat_map(|(_, family)| &family.members);
    let mut unmentioned: FxHashSet<&str> = members().flat_map(|member| &member.names).map(|name| &**name).collect();
    for name in mentions.iter().copied().flatten() {
        unmentioned.remove(&**name);
    }
    let mut seen = FxHashSet::default();
    let is_exposed = |member: &&Member| {
        !seen.insert(member.function.name.clone())
            || member.reach_needed <= reach
            || member.names.iter().any(|name| !unmentioned.contains(&**name))
    };
    members().filter(is_exposed).map(|member| member.function.name.clone()).collect()
}

/// The functions of the crate that the file may use in such ways.
fn mentioned(exports: &Exports, mentions: &[&FxHashSet<Symbol>], reach: Reach) -> Vec<Symbol> {
    let mut names: Vec<Symbol> = match reach {
        Reach::Nothing => {
            mentions.iter().copied().flatten().filter_map(|it| exports.internal.get(it)).flatten().cloned().collect()
        }
        _ => exports.internal.values().flatten().cloned().collect(),
    };
    names.sort_unstable();
    names.dedup();
    names
}
