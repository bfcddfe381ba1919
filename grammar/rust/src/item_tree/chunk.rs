//! One piece of a file, with what the rest of the crate needs to know of it.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use invar_ir::Symbol;
use invar_syntax::Edit;
use rustc_hash::FxHashSet;
use tree_sitter::Parser;
use xxhash_rust::xxh3::{Xxh3Default, xxh3_128};

use super::{Attributes, Declaration, ItemKind, Outline, Reach, lost, outline};
use crate::text::{Features, Skeleton, Source, Token, TokenKind, group_end, tokens, words};

pub(crate) struct Chunk {
    pub text: Arc<str>,
    pub items: Arc<ChunkItems>,
    pub holders: Vec<Holder>,
}

/// What an edit inside a body leaves as it is. Its anchors may be those of an earlier text.
#[derive(Default)]
pub(crate) struct ChunkItems {
    pub outline: Outline,
    pub(super) attributes: Attributes,
    /// A hash of all its tokens outside the bodies of functions.
    pub(super) interface: u64,
    /// The words outside its functions that may be a use of one.
    pub mentions: FxHashSet<Symbol>,
    pub(super) reach: Reach,
    /// The names of the functions that a syntax error keeps out of the outline.
    pub lost: Vec<Range<usize>>,
}

/// A function, or a use of a macro that may write some.
#[derive(Clone)]
pub(crate) struct Holder {
    pub declaration: Arc<Declaration>,
    pub range: Range<usize>,
    /// Of its text.
    pub hash: u128,
    /// Where its body is, if the declaration was parsed without it.
    pub skipped_body: Option<Range<usize>>,
}

impl Chunk {
    pub(super) fn parse(text: Arc<str>, features: &Features, parser: &mut Parser) -> Self {
        let all: Vec<Token> = tokens(&text, 0..text.len()).collect();
        let skeleton = Skeleton::of(&text, &all);
        let mut read = |skeleton: &Skeleton| {
            let source = Source::parse(text.clone(), &skeleton.gaps, features, parser)?;
            let (outline, mut holders) = (outline(source.root()), Vec::new());
            let is_sound = list_holders(&outline, &skeleton.bodies, &mut holders) && !source.root().has_error();
            (is_sound || skeleton.gaps.is_empty()).then_some((source, outline, holders))
        };
        // Where brackets may not match, only the parser can tell where a body ends.
        let Some((source, outline, holders)) = read(&skeleton).or_else(|| read(&Skeleton::default())) else {
            let items = ChunkItems { lost: lost::names(&text, &Outline::new()), ..ChunkItems::default() };
            return Self { text: text.clone(), items: items.into(), holders: Vec::new() };
        };
        let lost = if source.root().has_error() { lost::names(&text, &outline) } else { Vec::new() };
        let attributes = Attributes::of_file(source.root());
        let mut items = ChunkItems { outline, attributes, lost, ..ChunkItems::default() };
        items.read_interface(&all, &holders);
        Self { text: text.clone(), items: items.into(), holders }
    }

    /// The chunk for a text that differs from this one only inside a body, if that is plain to see.
    pub(super) fn with_other_body(&self, text: &str) -> Option<Self> {
        let edit = Edit::between(&self.text, text)?;
        let moved = |offset: usize| if offset > edit.start { offset + text.len() - self.text.len() } else { offset };
        let is_around = |body: &Range<usize>| body.start < edit.start && edit.old_end < body.end;
        let edited = self.holders.iter().position(|holder| holder.skipped_body.as_ref().is_some_and(is_around))?;
        let old = self.holders[edited].skipped_body.clone()?;
        let new = old.start..moved(old.end);

        let all: Vec<Token> = tokens(text, new.clone()).collect();
        let opened = |kind| all.iter().filter(|token| token.kind == kind).count();
        let is_one_group = group_end(&all, 0) == all.len()
            && opened(TokenKind::Open) == opened(TokenKind::Close)
            && all.last().is_some_and(|last| last.text == "}" && last.end() == new.end);
        // An `impl` or an attribute of the function counts outside the body.
        let counts_outside = self.text[old].contains("impl") || all.iter().any(|token| token.text == "impl");
        if !is_one_group || counts_outside || all.get(1).is_some_and(|first| first.text == "#") {
            return None;
        }

        let mut holders = self.holders.clone();
        for Holder { range, skipped_body, .. } in &mut holders[edited..] {
            [range].into_iter().chain(skipped_body).for_each(|range| *range = moved(range.start)..moved(range.end));
        }
        holders[edited].hash = xxh3_128(text.get(holders[edited].range.clone())?.as_bytes());
        Some(Self { text: text.into(), items: self.items.clone(), holders })
    }
}

/// Gives false if something that was left out as a body is a part of another item.
fn list_holders(outline: &Outline, bodies: &[Range<usize>], holders: &mut Vec<Holder>) -> bool {
    outline.iter().all(|declaration| {
        let range = declaration.anchor.range.clone();
        let inside = bodies[bodies.partition_point(|body| body.start < range.start)..].first();
        let skipped_body = inside.filter(|body| body.start < range.end).cloned();
        let is_fitting = match &declaration.kind {
            ItemKind::Function { body } => skipped_body.as_ref().is_none_or(|skipped| skipped == body),
            ItemKind::Module | ItemKind::Impl { .. } | ItemKind::Trait => true,
            _ => skipped_body.is_none(),
        };
        if declaration.is_holder() {
            let hash = xxh3_128(declaration.anchor.text().as_bytes());
            holders.push(Holder { declaration: declaration.clone(), range, hash, skipped_body });
        }
        is_fitting && list_holders(&declaration.members, bodies, holders)
    })
}

impl ChunkItems {
    fn read_interface(&mut self, all: &[Token], holders: &[Holder]) {
        let (mut hasher, mut outside, mut spared) = (Xxh3Default::new(), Vec::new(), Vec::new());
        list_spared(&self.outline, &mut spared);
        let mut bodies = holders.iter().filter_map(|holder| match &holder.declaration.kind {
            ItemKind::Function { body } => Some(body),
            _ => None,
        });
        let (mut spared, mut body) = (spared.into_iter().peekable(), bodies.next());
        for (at, token) in all.iter().enumerate() {
            while body.is_some_and(|body| body.end <= token.start) {
                body = bodies.next();
            }
            if body.is_some_and(|body| body.start <= token.start) {
                continue;
            }
            token.text.hash(&mut hasher);
            outside.push(*token);
            while spared.next_if(|(range, _)| range.end <= token.start).is_some() {}
            let next = all.get(at + 1).map_or("", |next| next.text);
            let is_mention = match spared.peek().filter(|(range, _)| range.start <= token.start) {
                Some((_, Spared::All)) => false,
                Some((_, Spared::UnlessRenamed)) => next == "as",
                Some((_, Spared::Fields)) => next != ":",
                None => true,
            };
            if is_mention {
                mentions_in(*token, &mut |name| self.mentions.extend([name.into()]));
            }
        }
        self.reach = Reach::of(&outside);
        // The functions that a macro is given are found by their offsets in its use.
        let uses = holders.iter().filter(|holder| holder.declaration.kind == ItemKind::Invocation);
        uses.for_each(|holder| holder.hash.hash(&mut hasher));
        // The same tokens can parse in another way when a body is broken.
        hash_structure(&self.outline, &mut hasher);
        self.interface = hasher.finish();
    }
}

/// Which words of an item are no use of a function, or are looked at with its body.
enum Spared {
    All,
    UnlessRenamed,
    Fields,
}

fn list_spared(outline: &Outline, spared: &mut Vec<(Range<usize>, Spared)>) {
    for declaration in outline {
        let words = match declaration.kind {
            ItemKind::Function { .. } | ItemKind::ModuleFile => Some(Spared::All),
            ItemKind::Import(_) | ItemKind::Glob(_) => Some(Spared::UnlessRenamed),
            ItemKind::Struct | ItemKind::Enum => Some(Spared::Fields),
            _ => None,
        };
        spared.extend(words.map(|words| (declaration.anchor.range.clone(), words)));
        list_spared(&declaration.members, spared);
    }
}

/// The names of the functions that a token may use. A string that is a path, as in `#[serde(with = "hex")]`, may also
/// use any function of the module that it names, which is written `hex::`.
pub(crate) fn mentions_in(token: Token, add: &mut impl FnMut(&str)) {
    words(token).for_each(&mut *add);
    if token.kind == TokenKind::String && !token.text.contains(' ') {
        words(token).last().inspect(|module| add(&format!("{module}::")));
    }
}

fn hash_structure(outline: &Outline, hasher: &mut impl Hasher) {
    outline.len().hash(hasher);
    for declaration in outline {
        // These stand in a body, and count outside it.
        (declaration.attributes, &declaration.buried, declaration.is_holder()).hash(hasher);
        hash_structure(&declaration.members, hasher);
    }
}
