//! Parses a shape with tree-sitter, and keeps the nodes that matter in a flat array.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::LazyLock;

use invar_syntax::IncrementalTree;
use rustc_hash::FxHashMap;
use tree_sitter::{Language, Parser};

use super::{Form, Shape, Tokens};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NodeKind {
    Atom,
    Parenthesized,
    Prefix,
    Postfix,
    Binary,
    Assignment,
    Conditional,
    Comma,
    Call,
    Subscript,
    Member,
    CompoundLiteral,
    List,
    Designated,
    MemberDesignator,
    IndexDesignator,
    Block,
    ExpressionStatement,
    Declaration,
    Initialized,
    If,
    While,
    Do,
    For,
    Switch,
    Case,
    Label,
    Goto,
    Break,
    Continue,
    Return,
}

/// The children of any other node count as its parent's.
const KINDS: &[(&str, NodeKind)] = &[
    ("number_literal", NodeKind::Atom),
    ("identifier", NodeKind::Atom),
    ("parenthesized_expression", NodeKind::Parenthesized),
    ("pointer_expression", NodeKind::Prefix),
    ("update_expression", NodeKind::Postfix),
    ("binary_expression", NodeKind::Binary),
    ("assignment_expression", NodeKind::Assignment),
    ("conditional_expression", NodeKind::Conditional),
    ("comma_expression", NodeKind::Comma),
    ("call_expression", NodeKind::Call),
    ("subscript_expression", NodeKind::Subscript),
    ("field_expression", NodeKind::Member),
    ("compound_literal_expression", NodeKind::CompoundLiteral),
    ("initializer_list", NodeKind::List),
    ("initializer_pair", NodeKind::Designated),
    ("field_designator", NodeKind::MemberDesignator),
    ("subscript_designator", NodeKind::IndexDesignator),
    ("subscript_range_designator", NodeKind::IndexDesignator),
    ("compound_statement", NodeKind::Block),
    ("expression_statement", NodeKind::ExpressionStatement),
    ("declaration", NodeKind::Declaration),
    ("init_declarator", NodeKind::Initialized),
    ("if_statement", NodeKind::If),
    ("while_statement", NodeKind::While),
    ("do_statement", NodeKind::Do),
    ("for_statement", NodeKind::For),
    ("switch_statement", NodeKind::Switch),
    ("case_statement", NodeKind::Case),
    ("labeled_statement", NodeKind::Label),
    ("goto_statement", NodeKind::Goto),
    ("break_statement", NodeKind::Break),
    ("continue_statement", NodeKind::Continue),
    ("return_statement", NodeKind::Return),
];

static KIND_BY_ID: LazyLock<Vec<Option<NodeKind>>> = LazyLock::new(|| {
    let language = Language::new(tree_sitter_c::LANGUAGE);
    let kind = |id| {
        let name = language.node_kind_for_id(id).filter(|_| language.node_kind_is_named(id))?;
        KINDS.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    };
    (0..language.node_kind_count() as u16).map(kind).collect()
});

/// Short shapes recur all the time, within a file and between files.
const MAX_REMEMBERED_LENGTH: usize = 256;
const MAX_REMEMBERED: usize = 8192;

thread_local! {
    static PARSER: RefCell<Option<Parser>> = RefCell::new({
        let mut parser = Parser::new();
        parser.set_language(&tree_sitter_c::LANGUAGE.into()).ok().map(|()| parser)
    });
    static REMEMBERED: RefCell<FxHashMap<Vec<u8>, Rc<[Entry]>>> = RefCell::default();
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    kind: NodeKind,
    first_byte: u32,
    last_byte: u32,
    /// The index after its last descendant.
    end: u32,
}

pub(crate) struct Tree {
    /// In preorder.
    entries: Rc<[Entry]>,
    shape: Shape,
}

impl Tree {
    /// `previous` holds the tree of the item's last version, and is given this one's.
    pub(crate) fn parse(shape: Shape, previous: Option<&mut IncrementalTree>) -> Option<Self> {
        if shape.islands.is_empty() {
            return Some(Self { entries: parse(&shape.text, previous)?, shape });
        }
        // With the bytes of the shape that each of its own stands for.
        let (mut outline, mut ranges, mut at) = (Vec::new(), Vec::new(), 0);
        for island in shape.islands.iter().map(Some).chain([None]) {
            let end = island.map_or(shape.text.len(), |island| island.start);
            outline.extend(shape.text[at..end].iter().chain(island.map(|_| &b'1')));
            ranges.extend((at..end).map(|byte| byte..byte + 1).chain(island.cloned()));
            at = island.map_or(end, |island| island.end);
        }
        let entries = with_islands(&parse(&outline, previous)?, &ranges, &shape.text)?;
        Some(Self { entries, shape })
    }

    pub(crate) fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }
}

fn parse(text: &[u8], previous: Option<&mut IncrementalTree>) -> Option<Rc<[Entry]>> {
    let is_short = text.len() <= MAX_REMEMBERED_LENGTH;
    if is_short && let Some(entries) = REMEMBERED.with_borrow(|known| known.get(text).cloned()) {
        return Some(entries);
    }
    let tree = PARSER.with_borrow_mut(|parser| match previous {
        Some(previous) => previous.parse(parser.as_mut()?, str::from_utf8(text).ok()?.into()),
        None => parser.as_mut()?.parse(text, None),
    });
    let entries: Rc<[Entry]> = flatten(&tree.filter(|tree| !tree.root_node().has_error())?).into();
    if is_short {
        REMEMBERED.with_borrow_mut(|known| {
            if known.len() >= MAX_REMEMBERED {
                known.clear();
            }
            known.insert(text.into(), entries.clone());
        });
    }
    Some(entries)
}

/// Puts the tree of each island where the outline has an atom for it.
fn with_islands(outline: &[Entry], ranges: &[Range<usize>], text: &[u8]) -> Option<Rc<[Entry]>> {
    let (mut entries, mut statement) = (Vec::with_capacity(text.len()), Vec::new());
    let mut positions = Vec::with_capacity(outline.len() + 1);
    for entry in outline {
        positions.push(entries.len());
        let bytes = ranges[entry.first_byte as usize].start..ranges[entry.last_byte as usize].end;
        if entry.kind != NodeKind::Atom || bytes.len() == 1 {
            entries.push(Entry { first_byte: bytes.start as u32, last_byte: bytes.end as u32 - 1, ..*entry });
            continue;
        }
        statement.clear();
        [b"(", &text[bytes.clone()], b");"].iter().for_each(|part| statement.extend_from_slice(part));
        // Without the statement and its parentheses.
        let (byte, index) = (bytes.start as u32, entries.len() as u32);
        entries.extend(parse(&statement, None)?.get(2..)?.iter().map(|inner| Entry {
            kind: inner.kind,
            first_byte: byte + inner.first_byte - 1,
            last_byte: byte + inner.last_byte - 1,
            end: index + inner.end - 2,
        }));
    }
    positions.push(entries.len());
    outline.iter().zip(&positions).for_each(|(entry, &at)| entries[at].end = positions[entry.end as usize] as u32);
    Some(entries.into())
}

fn flatten(tree: &tree_sitter::Tree) -> Vec<Entry> {
    let kinds = &*KIND_BY_ID;
    let mut entries: Vec<Entry> = Vec::new();
    let mut open: Vec<Option<usize>> = Vec::new();
    let mut cursor = tree.walk();
    loop {
        let node = cursor.node();
        let kind = kinds.get(usize::from(node.kind_id())).copied().flatten();
        open.push(kind.map(|kind| {
            let (first_byte, last_byte) = (node.start_byte() as u32, node.end_byte() as u32 - 1);
            entries.push(Entry { kind, first_byte, last_byte, end: 0 });
            entries.len() - 1
        }));
        if cursor.goto_first_child() {
            continue;
        }
        loop {
            if let Some(Some(index)) = open.pop() {
                entries[index].end = entries.len() as u32;
            }
            if cursor.goto_next_sibling() {
                break;
            }
            if !cursor.goto_parent() {
                return entries;
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Node<'t> {
    tree: &'t Tree,
    index: u32,
}

impl<'t> Node<'t> {
    fn entry(self) -> Entry {
        self.tree.entries[self.index as usize]
    }

    pub(crate) fn kind(self) -> NodeKind {
        self.entry().kind
    }

    pub(crate) fn tokens(self) -> Tokens {
        let (entry, pieces) = (self.entry(), &self.tree.shape.pieces);
        Tokens::new(pieces[entry.first_byte as usize].tokens.start, pieces[entry.last_byte as usize].tokens.end)
    }

    /// What the node's first byte stands for, with its tokens.
    pub(crate) fn form(self) -> Option<(&'t Form, Tokens)> {
        let piece = self.tree.shape.pieces[self.entry().first_byte as usize];
        Some((&self.tree.shape.forms[piece.form? as usize], piece.tokens))
    }

    /// The token of the operator that follows the node.
    pub(crate) fn next_token(self) -> u32 {
        self.tree.shape.pieces[self.entry().last_byte as usize + 1].tokens.start
    }

    pub(crate) fn children(self) -> impl Iterator<Item = Node<'t>> {
        let end = self.entry().end;
        let at = move |index| (index < end).then_some(Node { tree: self.tree, index });
        std::iter::successors(at(self.index + 1), move |child| at(child.entry().end))
    }

    /// A child that the grammar requires.
    pub(crate) fn child(self, position: usize) -> Node<'t> {
        self.children().nth(position).expect("a tree without errors has every required child")
    }
}
