//! Parsed text, be it a piece of the file or a macro's expansion, and where its characters come from.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use invar_ir::{Span, Symbol};
use tree_sitter::{Node, Parser, Point, Tree};

pub(crate) fn new_parser() -> Parser {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_rust::LANGUAGE.into()).expect("the grammar is built for this tree-sitter");
    parser
}

/// The features that are on. Without a list, any may be.
pub(crate) type Features = Option<Arc<BTreeSet<Symbol>>>;

/// Which expansion wrote a name. Names with different marks are different variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mark(pub u32);

impl Mark {
    pub(crate) const USER: Self = Self(0);
}

/// A span of the chunk.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Location {
    pub span: Span,
    /// A macro wrote it, and `span` is that macro's use.
    pub expanded: bool,
}

#[derive(Clone, Copy)]
enum Origin {
    /// Copied from this offset of the chunk.
    Spelled(usize),
    Written(Mark),
}

/// What a macro has parsed. To the next macro that it is passed to, it is no longer its tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fragment {
    Block,
    Expression,
    Item,
    Literal,
    Meta,
    Path,
    Pattern,
    Statement,
    Type,
    Visibility,
}

/// Runs up to the next segment.
#[derive(Clone, Copy)]
struct Segment {
    start: usize,
    origin: Origin,
    /// The one that starts here.
    fragment: Option<Fragment>,
}

pub(crate) struct Source {
    pub text: Arc<str>,
    pub features: Features,
    tree: Tree,
    segments: Vec<Segment>,
    /// The macro use that it is the expansion of.
    expands: Option<Span>,
}

impl Source {
    pub(crate) fn new(text: Arc<str>, tree: Tree, features: &Features) -> Arc<Self> {
        Arc::new(Self {
            text,
            features: features.clone(),
            tree,
            segments: vec![Segment { start: 0, origin: Origin::Spelled(0), fragment: None }],
            expands: None,
        })
    }

    /// Parses the text as if the gaps were not there. Offsets stay as they are.
    pub(crate) fn parse(
        text: Arc<str>,
        gaps: &[Range<usize>],
        features: &Features,
        parser: &mut Parser,
    ) -> Option<Arc<Self>> {
        let starts = [0].into_iter().chain(gaps.iter().map(|gap| gap.end));
        let ends = gaps.iter().map(|gap| gap.start).chain([text.len()]);
        // Nothing reads the rows, but they must not decrease.
        let range = |(start_byte, end_byte)| tree_sitter::Range {
            start_byte,
            end_byte,
            start_point: Point::new(start_byte, 0),
            end_point: Point::new(end_byte, 0),
        };
        let ranges: Vec<_> = starts.zip(ends).map(range).filter(|_| !gaps.is_empty()).collect();
        parser.set_included_ranges(&ranges).ok()?;
        let tree = parser.parse(text.as_bytes(), None);
        parser.set_included_ranges(&[]).ok()?;
        Some(Self::new(text, tree?, features))
    }

    pub(crate) fn root(self: &Arc<Self>) -> Syntax<'_> {
        Syntax { node: self.tree.root_node(), source: self }
    }

    pub(crate) fn is_expansion(&self) -> bool {
        self.expands.is_some()
    }

    fn segment_index(&self, offset: usize) -> usize {
        self.segments.partition_point(|segment| segment.start <= offset).saturating_sub(1)
    }

    fn origin(&self, offset: usize) -> Origin {
        let segment = self.segments[self.segment_index(offset)];
        match segment.origin {
            Origin::Spelled(start) => Origin::Spelled(start + offset - segment.start),
            written => written,
        }
    }

    pub(crate) fn fragment_at(&self, offset: usize) -> Option<Fragment> {
        let segment = self.segments[self.segment_index(offset)];
        segment.fragment.filter(|_| segment.start == offset)
    }

    pub(crate) fn mark(&self, offset: usize) -> Mark {
        match self.origin(offset) {
            Origin::Spelled(_) => Mark::USER,
            Origin::Written(mark) => mark,
        }
    }

    /// Where the chunk has the character, unless a macro wrote it.
    pub(crate) fn spelled_at(&self, offset: usize) -> Option<usize> {
        if let Origin::Spelled(at) = self.origin(offset) { Some(at) } else { None }
    }

    pub(crate) fn locate(&self, range: Range<usize>) -> Location {
        let last = range.end.saturating_sub(1).max(range.start);
        match (self.origin(range.start), self.origin(last)) {
            (Origin::Spelled(start), Origin::Spelled(end)) if end.checked_sub(start) == Some(last - range.start) => {
                Location { span: Span::new(start as u32, (start + range.len()) as u32), expanded: false }
            }
            _ => Location { span: self.expands.unwrap_or_default(), expanded: true },
        }
    }
}

/// Puts the text of an expansion together.
pub(crate) struct Composer {
    text: String,
    segments: Vec<Segment>,
}

impl Composer {
    pub(crate) fn new() -> Self {
        let mut composer = Self { text: String::new(), segments: Vec::new() };
        composer.write("fn f(){", Mark::USER);
        composer
    }

    pub(crate) fn len(&self) -> usize {
        self.text.len()
    }

    /// Whether a statement would start here, going by the last character.
    pub(crate) fn is_between_statements(&self) -> bool {
        self.text.trim_end().ends_with(['{', '}', ';'])
    }

    pub(crate) fn write(&mut self, text: &str, mark: Mark) {
        self.segments.push(Segment { start: self.text.len(), origin: Origin::Written(mark), fragment: None });
        self.text.push_str(text);
        self.text.push(' ');
    }

    pub(crate) fn copy(&mut self, source: &Source, range: Range<usize>) {
        let base = self.text.len();
        self.segments.push(Segment {
            start: base,
            origin: source.origin(range.start),
            fragment: source.fragment_at(range.start),
        });
        let later = source.segments[source.segment_index(range.start) + 1..].iter();
        let inside = later.take_while(|segment| segment.start < range.end);
        self.segments.extend(inside.map(|segment| Segment { start: base + segment.start - range.start, ..*segment }));
        self.text.push_str(&source.text[range]);
        self.text.push(' ');
    }

    /// What `write` adds is one fragment.
    pub(crate) fn fragment(&mut self, fragment: Fragment, write: impl FnOnce(&mut Self)) {
        let first = self.segments.len();
        write(self);
        self.segments.get_mut(first).into_iter().for_each(|segment| segment.fragment = Some(fragment));
    }

    /// Parses the text as the inside of a block, which [`Syntax::expansion`] gives.
    pub(crate) fn parse(mut self, parser: &mut Parser, used: Syntax) -> Option<Arc<Source>> {
        self.write("\n}", Mark::USER);
        let tree = parser.parse(&self.text, None).filter(|tree| !tree.root_node().has_error())?;
        let (features, expands) = (used.source.features.clone(), Some(used.location().span));
        Some(Arc::new(Source { text: self.text.into(), features, tree, segments: self.segments, expands }))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Syntax<'a> {
    node: Node<'a>,
    pub source: &'a Arc<Source>,
}

impl<'a> Syntax<'a> {
    pub(crate) fn expansion(source: &'a Arc<Source>) -> Option<Self> {
        source.root().first()?.field("body")
    }

    pub(crate) fn kind(self) -> &'a str {
        self.node.kind()
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.node.byte_range()
    }

    pub(crate) fn text(self) -> &'a str {
        self.source.text.get(self.range()).unwrap_or_default()
    }

    /// An identifier, without the `r#` that lets it be a keyword.
    pub(crate) fn name(self) -> Symbol {
        self.text().trim_start_matches("r#").into()
    }

    pub(crate) fn mark(self) -> Mark {
        self.source.mark(self.node.start_byte())
    }

    pub(crate) fn location(self) -> Location {
        self.source.locate(self.range())
    }

    pub(crate) fn has_error(self) -> bool {
        self.node.has_error()
    }

    /// Whether the error is in this node's own structure, rather than deeper down.
    pub(crate) fn is_broken(self) -> bool {
        let broken = |part: Self| part.node.is_error() || part.node.is_missing();
        self.has_error() && (broken(self) || self.parts().into_iter().any(broken))
    }

    pub(crate) fn field(self, name: &str) -> Option<Self> {
        self.node.child_by_field_name(name).map(|node| Self { node, ..self })
    }

    /// Every child but the comments.
    pub(crate) fn parts(self) -> Vec<Self> {
        let mut cursor = self.node.walk();
        let parts = self.node.children(&mut cursor).filter(|node| !node.is_extra() || node.is_error());
        parts.map(|node| Self { node, ..self }).collect()
    }

    /// The children that are more than a keyword or punctuation. The pattern `_` is one.
    pub(crate) fn children(self) -> Vec<Self> {
        let mut parts = self.parts();
        parts.retain(|part| part.node.is_named() || part.kind() == "_");
        parts
    }

    pub(crate) fn first(self) -> Option<Self> {
        self.children().first().copied()
    }

    /// The named node before it in its list, which may be a comment.
    pub(crate) fn previous(self) -> Option<Self> {
        self.node.prev_named_sibling().map(|node| Self { node, ..self })
    }

    pub(crate) fn leftmost(self) -> Option<Self> {
        self.node.child(0).map(|node| Self { node, ..self })
    }

    pub(crate) fn part(self, kind: &str) -> Option<Self> {
        self.parts().into_iter().find(|part| part.kind() == kind)
    }

    pub(crate) fn has(self, kind: &str) -> bool {
        self.part(kind).is_some()
    }

    pub(crate) fn anchor(self) -> Anchor {
        Anchor { source: Arc::clone(self.source), range: self.range() }
    }
}

/// An item's node, in a form that can be kept.
#[derive(Clone)]
pub(crate) struct Anchor {
    pub source: Arc<Source>,
    pub range: Range<usize>,
}

impl Anchor {
    pub(crate) fn syntax(&self) -> Syntax<'_> {
        let root = self.source.root();
        let node = root.node.descendant_for_byte_range(self.range.start, self.range.end);
        Syntax { node: node.unwrap_or(root.node), ..root }
    }

    pub(crate) fn holds(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.source, &other.source) && self.range.contains(&other.range.start)
    }

    pub(crate) fn text(&self) -> &str {
        self.source.text.get(self.range.clone()).unwrap_or_default()
    }
}
