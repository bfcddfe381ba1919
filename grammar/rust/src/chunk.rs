//! One piece of the file, with what the rest of the file needs to know of it.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use invar_ir::Symbol;
use invar_syntax::IncrementalTree;
use rustc_hash::FxHashSet;
use tree_sitter::Parser;
use xxhash_rust::xxh3::Xxh3Default;

use crate::items::{Declaration, ItemKind, Outline, Reach, outline};
use crate::lost;
use crate::text::{Source, Token, tokens, words};

pub(crate) struct Chunk {
    pub text: Arc<str>,
    pub tree: IncrementalTree,
    pub outline: Outline,
    /// A hash of all its tokens outside the bodies of functions.
    pub interface: u64,
    /// The words outside its functions, any of which may be a use of one.
    pub mentions: FxHashSet<Symbol>,
    /// That of the files which it brings in outside the bodies of functions.
    pub reach: Reach,
    /// Its functions in the order of the outline, each with a hash of its text.
    pub functions: Vec<(Arc<Declaration>, u128)>,
    /// The names of those that a syntax error keeps out of the outline.
    pub lost: Vec<Range<usize>>,
}

impl Chunk {
    /// `tree` is that of a similar text, or empty.
    pub(crate) fn parse(text: &str, mut tree: IncrementalTree, parser: &mut Parser) -> Self {
        let text: Arc<str> = text.into();
        let source = tree.parse(parser, text.clone()).map(|parsed| Source::chunk(text.clone(), parsed));
        let is_broken = source.as_ref().is_none_or(|source| source.root().has_error());
        let outline = source.map(|source| outline(source.root())).unwrap_or_default();
        let lost = if is_broken { lost::names(&text, &outline) } else { Vec::new() };
        let mut chunk = Self {
            text,
            tree,
            outline: Vec::new(),
            interface: 0,
            mentions: FxHashSet::default(),
            reach: Reach::Nothing,
            functions: Vec::new(),
            lost,
        };
        chunk.list_functions(&outline);
        chunk.outline = outline;
        chunk.read_interface();
        chunk
    }

    fn list_functions(&mut self, outline: &Outline) {
        for declaration in outline {
            if matches!(declaration.kind, ItemKind::Function { .. }) {
                let hash = xxhash_rust::xxh3::xxh3_128(declaration.anchor.text().as_bytes());
                self.functions.push((Arc::clone(declaration), hash));
            }
            self.list_functions(&declaration.members);
        }
    }

    fn read_interface(&mut self) {
        let (text, mut hasher, mut from) = (Arc::clone(&self.text), Xxh3Default::new(), 0);
        let functions = self.functions.iter().filter_map(|(declaration, _)| match &declaration.kind {
            ItemKind::Function { body } => Some((declaration.anchor.range.start, body.clone())),
            _ => None,
        });
        let functions: Vec<(usize, Range<usize>)> = functions.chain([(text.len(), text.len()..text.len())]).collect();
        let mut outside: Vec<Token> = Vec::new();
        for (start, body) in functions {
            for token in tokens(&text, from..body.start) {
                token.text.hash(&mut hasher);
                outside.push(token);
                if token.start < start {
                    self.mentions.extend(words(token).map(Symbol::from));
                }
            }
            from = body.end;
        }
        self.reach = Reach::of(&outside);
        // The same tokens can parse in another way when a body is broken.
        hash_structure(&self.outline, &mut hasher);
        self.interface = hasher.finish();
    }
}

fn hash_structure(outline: &Outline, hasher: &mut impl Hasher) {
    outline.len().hash(hasher);
    for declaration in outline {
        // These stand in a body, and count outside it.
        (declaration.attributes, &declaration.buried).hash(hasher);
        hash_structure(&declaration.members, hasher);
    }
}
