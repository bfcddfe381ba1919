//! The items of one file, without the bodies of its functions. An edit inside a body leaves them as they are.

mod attributes;
mod buried;
mod chunk;
mod conditions;
mod lost;
mod macro_text;
mod outline;
mod reach;

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

pub(crate) use attributes::{Attributes, attributed, module_paths};
pub(crate) use buried::Buried;
pub(crate) use chunk::{Chunk, Holder, mentions_in};
pub(crate) use macro_text::{MacroText, is_logging_macro, is_plain_macro};
pub(crate) use outline::{
    Declaration, EXTERN_CRATE, ItemKind, Outline, Visibility, invocation, is_item, outline, segments,
};
pub(crate) use reach::Reach;
use tree_sitter::Parser;
use xxhash_rust::xxh3::Xxh3Default;

use crate::text::{Chunker, Features};

pub(crate) struct ItemTree {
    pub text: Arc<str>,
    pub features: Features,
    /// Each with where it starts.
    pub chunks: Vec<(usize, Arc<Chunk>)>,
    /// A hash of all that other functions and files can depend on.
    pub interface: u64,
    chunker: Chunker,
}

impl ItemTree {
    /// It is the same with any `earlier` version, which only saves work.
    pub(crate) fn new(text: Arc<str>, features: Features, earlier: Option<&Self>, parser: &mut Parser) -> Self {
        let earlier = earlier.filter(|earlier| earlier.features == features);
        let mut chunker = earlier.map(|earlier| earlier.chunker.clone()).unwrap_or_default();
        let (ranges, old) = (chunker.split(&text), earlier.map_or(&[][..], |earlier| &earlier.chunks));

        let is_same = |(old, range): &(&(usize, Arc<Chunk>), &Range<usize>)| *old.1.text == text[(*range).clone()];
        let before = old.iter().zip(&ranges).take_while(is_same).count();
        let after = old[before..].iter().rev().zip(ranges[before..].iter().rev()).take_while(is_same).count();
        let replaced = &old[before..old.len() - after];

        let chunk = |(index, range): (usize, &Range<usize>)| match &text[range.clone()] {
            _ if index < before => old[index].1.clone(),
            _ if ranges.len() - index <= after => old[old.len() - (ranges.len() - index)].1.clone(),
            new => replaced.iter().map(|old| &old.1).find(|old| &*old.text == new).cloned().unwrap_or_else(|| {
                let edited = replaced.get(index - before).and_then(|old| old.1.with_other_body(new));
                Arc::new(edited.unwrap_or_else(|| Chunk::parse(new.into(), &features, parser)))
            }),
        };
        let chunks: Vec<_> = ranges.iter().map(|range| range.start).zip(ranges.iter().enumerate().map(chunk)).collect();
        let mut hasher = Xxh3Default::new();
        chunks.iter().for_each(|(_, chunk)| chunk.items.interface.hash(&mut hasher));
        Self { interface: hasher.finish(), text, features, chunks, chunker }
    }

    pub(crate) fn outlines(&self) -> impl Iterator<Item = &Outline> {
        self.chunks.iter().map(|(_, chunk)| &chunk.items.outline)
    }

    /// What the `#![...]` at its top say.
    pub(crate) fn attributes(&self) -> Attributes {
        self.chunks.first().map(|(_, chunk)| chunk.items.attributes).unwrap_or_default()
    }

    /// That of the files which it brings in outside the bodies of functions.
    pub(crate) fn reach(&self) -> Reach {
        self.chunks.iter().map(|(_, chunk)| chunk.items.reach).max().unwrap_or_default()
    }

    /// Its functions and its uses of macros as items, in the order of the outlines, each with its offset.
    pub(crate) fn holders(&self) -> Vec<(usize, &Holder)> {
        let all = self.chunks.iter().flat_map(|(start, chunk)| chunk.holders.iter().map(move |it| (start, it)));
        all.map(|(start, holder)| (start + holder.range.start, holder)).collect()
    }
}
