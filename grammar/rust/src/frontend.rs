//! From a text to its functions, redoing only what an edit touches.
//!
//! A function's IR depends on its own text and on the file's interface: every token outside the bodies of functions.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use invar_ir::{Function, FunctionBuilder, Linkage, SourceMap, Span, Symbol};
use invar_syntax::{Frontend, FunctionSource, Problem, Unit};
use rustc_hash::{FxHashMap, FxHashSet};
use tree_sitter::Parser;
use xxhash_rust::xxh3::Xxh3Default;

use crate::chunk::Chunk;
use crate::items::{ItemId, ItemKind, Items, Reach, Visibility, documents_panic};
use crate::text::{Chunker, Token, new_parser, tokens, words};
use crate::{body, const_eval, infer, lower};

/// Functions inside functions that nest deeper than this are not analysed.
const MAX_FUNCTION_DEPTH: u32 = 16;

pub struct RustFrontend {
    pointer_bits: u8,
    parser: Parser,
    chunker: Chunker,
    chunks: Vec<Chunk>,
    interface: u64,
    /// That of the macros which stand for items.
    reach_of_macros: Reach,
    /// By the function's position in the file, the hash of its text, and whether it documents a panic.
    lowered: FxHashMap<(ItemId, u128, bool), Arc<Family>>,
}

/// A function and those that are declared inside it.
#[derive(Default)]
struct Family {
    members: Vec<Member>,
    /// Any function with one of these names may be used in a way that the IR does not show.
    mentions: FxHashSet<Symbol>,
    /// That of the unseen text which it brings in.
    reach: Reach,
}

struct Member {
    function: Arc<Function>,
    map: Arc<SourceMap>,
    problem: Option<Problem>,
    /// From the start of the outermost function.
    offset: u32,
    /// Its name without a path.
    name: Symbol,
    /// Unseen text that reaches this far can call it. A trait or an attribute always can.
    reach_needed: Reach,
}

impl RustFrontend {
    pub fn new(pointer_bits: u8) -> Self {
        Self {
            pointer_bits,
            parser: new_parser(),
            chunker: Chunker::default(),
            chunks: Vec::new(),
            interface: 0,
            reach_of_macros: Reach::Nothing,
            lowered: FxHashMap::default(),
        }
    }

    /// Gives where each chunk starts.
    fn reparse(&mut self, text: &Arc<str>) -> Vec<usize> {
        let ranges = self.chunker.split(text);
        let is_same = |(chunk, range): &(&Chunk, &std::ops::Range<usize>)| *chunk.text == text[(*range).clone()];
        let before = self.chunks.iter().zip(&ranges).take_while(is_same).count();
        let after = self.chunks[before..].iter().rev().zip(ranges[before..].iter().rev()).take_while(is_same).count();
        let kept = self.chunks.split_off(self.chunks.len() - after);
        let mut replaced = self.chunks.split_off(before);
        for range in &ranges[before..ranges.len() - after] {
            let text = &text[range.clone()];
            let chunk = match replaced.iter().position(|chunk| &*chunk.text == text) {
                Some(same) => replaced.remove(same),
                None => {
                    let similar = replaced.first().map(|chunk| chunk.tree.clone());
                    Chunk::parse(text, similar.unwrap_or_default(), &mut self.parser)
                }
            };
            self.chunks.push(chunk);
        }
        self.chunks.extend(kept);
        ranges.into_iter().map(|range| range.start).collect()
    }

    /// Each outermost function's offset in the file, with what it is lowered to.
    fn lower_changed(&mut self, text: &str, starts: &[usize]) -> Vec<(u32, Arc<Family>)> {
        let mut hasher = Xxh3Default::new();
        self.chunks.iter().for_each(|chunk| chunk.interface.hash(&mut hasher));
        let mut old = std::mem::take(&mut self.lowered);
        let is_current = std::mem::replace(&mut self.interface, hasher.finish()) == hasher.finish();
        // What is lowered again to the same IR keeps its `Arc`, by which the analysis knows it.
        let known = old.values().flat_map(|family| &family.members);
        let known: FxHashMap<u128, _> = known.map(|it| (it.function.fingerprint, it.function.clone())).collect();

        let outlines = self.chunks.iter().map(|chunk| &chunk.outline);
        let mut items = Items::new(outlines, self.pointer_bits, &mut self.parser, const_eval::evaluate);
        if !is_current {
            self.reach_of_macros = items.reach_of_macros(items.since(0));
        }
        let is_function = |id: &ItemId| matches!(items.item(*id).declaration.kind, ItemKind::Function { .. });
        let ids: Vec<ItemId> = items.since(0).filter(is_function).collect();
        let functions = self.chunks.iter().zip(starts).flat_map(|(chunk, start)| {
            chunk.functions.iter().map(move |(declaration, hash)| (start + declaration.anchor.range.start, *hash))
        });
        let mut families = Vec::new();
        for (id, (start, hash)) in ids.into_iter().zip(functions) {
            let documents_panic = documents_panic(text, start);
            let family = old.remove(&(id, hash, documents_panic)).filter(|_| is_current).unwrap_or_else(|| {
                let mut family = Family::lower(&mut items, id, documents_panic);
                for member in &mut family.members {
                    known.get(&member.function.fingerprint).inspect(|&same| member.function = same.clone());
                }
                family.into()
            });
            self.lowered.insert((id, hash, documents_panic), family.clone());
            families.push((start as u32, family));
        }
        families
    }

    /// Each gets a stand-in, so that it is seen to be skipped.
    fn add_lost_functions(&self, starts: &[usize], unit: &mut Unit) {
        for (chunk, &start) in self.chunks.iter().zip(starts) {
            for name in &chunk.lost {
                let ir = FunctionBuilder::new(chunk.text[name.clone()].into(), Linkage::Replaceable, self.pointer_bits);
                let span = Span::new(name.start as u32, name.end as u32).shifted(start as u32);
                unit.module.exposed.push(ir.function.name.clone());
                unit.module.functions.push(ir.finish().0.into());
                unit.sources.push(FunctionSource::of_lost_function(span));
            }
        }
    }

    fn exposed(&self, families: &[(u32, Arc<Family>)]) -> Vec<Symbol> {
        let members = || families.iter().flat_map(|(_, family)| &family.members);
        let mut unmentioned: FxHashSet<&str> = members().map(|member| &*member.name).collect();
        let mentions = self.chunks.iter().map(|chunk| &chunk.mentions).chain(families.iter().map(|it| &it.1.mentions));
        for name in mentions.flatten() {
            unmentioned.remove(&**name);
        }
        let reaches = self.chunks.iter().map(|chunk| chunk.reach).chain(families.iter().map(|it| it.1.reach));
        let reach = reaches.fold(self.reach_of_macros, Reach::max);
        let mut seen = FxHashSet::default();
        let is_exposed = |member: &&Member| {
            !seen.insert(member.function.name.clone())
                // The IR of another file never shows its calls of this one's functions.
                || member.function.linkage != Linkage::Private
                || member.reach_needed <= reach
                || !unmentioned.contains(&*member.name)
        };
        members().filter(is_exposed).map(|member| member.function.name.clone()).collect()
    }
}

impl Frontend for RustFrontend {
    fn update(&mut self, text: Arc<str>) -> Unit {
        let starts = self.reparse(&text);
        let families = self.lower_changed(&text, &starts);
        let mut unit = Unit::default();
        unit.module.exposed = self.exposed(&families);
        for (start, family) in &families {
            for Member { function, map, problem, offset, .. } in &family.members {
                unit.module.functions.push(function.clone());
                let (map, problem) = (map.clone(), problem.clone());
                unit.sources.push(FunctionSource { base: start + offset, map, header: None, problem });
            }
        }
        self.add_lost_functions(&starts, &mut unit);
        unit
    }
}

impl Family {
    fn lower(items: &mut Items, id: ItemId, documents_panic: bool) -> Self {
        let anchor = items.declaration(id).anchor.clone();
        let (mut family, mut accounted) = (Self::default(), FxHashSet::default());
        items.forget_local_items();
        let before = items.count();
        let mut waiting = vec![(id, 0)];
        while let Some((id, depth)) = waiting.pop() {
            let (declaration, signature) = (items.declaration(id), items.signature(id));
            let body = body::of_function(items, id);
            let types = infer::infer(items, &body, &signature.parameters, &signature.result);
            let is_of_trait = items.is_of_trait(id);
            let is_shared = declaration.visibility != Visibility::Private || &*declaration.name == "main";
            let linkage = if is_shared || is_of_trait { Linkage::Shared } else { Linkage::Private };
            let lowered = lower::lower(items, id, linkage, documents_panic && depth == 0, &body, &types);
            family.members.push(Member {
                function: lowered.function.into(),
                map: lowered.map.into(),
                problem: lowered.problem,
                offset: (declaration.anchor.range.start - anchor.range.start) as u32,
                name: declaration.name.clone(),
                reach_needed: items.reach_needed_for(id),
            });
            family.mentions.extend(lowered.hidden_callees.into_iter().chain(body.unresolved));
            accounted.extend(body.accounted);
            waiting.extend(body.nested.iter().rev().filter(|_| depth < MAX_FUNCTION_DEPTH).map(|&it| (it, depth + 1)));
        }
        let all: Vec<Token> = tokens(&anchor.source.text, anchor.range.clone()).collect();
        // The blocks of a constant are declared by whichever function needs it first.
        let own: Vec<ItemId> =
            items.since(before).filter(|&it| anchor.holds(&items.item(it).declaration.anchor)).collect();
        family.reach = Reach::of(&all).max(items.reach_of_macros(own));
        let unaccounted = all.into_iter().filter(|it| !accounted.contains(&(it.start as u32)));
        let names: FxHashSet<&str> = unaccounted.flat_map(words).collect();
        family.mentions.extend(names.into_iter().map(Symbol::from));
        family
    }
}
