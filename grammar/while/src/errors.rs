//! Syntax errors, which no other server reports for While.

use invar_ir::Span;
use invar_syntax::{Note, NoteKind};
use tree_sitter::Node;

use crate::tree;

/// Past this many, errors are mostly echoes of the first.
pub(crate) const MAX_NOTES: usize = 50;

/// The most characters of the user's text that a message quotes.
const QUOTED: usize = 24;

pub(crate) fn error(span: Span, message: String) -> Note {
    Note { kind: NoteKind::SyntaxError, span, message }
}

pub(crate) fn syntax_errors(root: Node<'_>, source: &str) -> Vec<Note> {
    let (mut notes, mut pending) = (Vec::new(), vec![root]);
    while let Some(node) = pending.pop().filter(|_| notes.len() < MAX_NOTES) {
        if node.is_missing() {
            notes.push(missing(node, root, source));
        } else if node.is_error() {
            notes.push(unexpected(node, source));
        } else {
            let broken: Vec<_> = node.children(&mut node.walk()).filter(Node::has_error).collect();
            pending.extend(broken.into_iter().rev());
        }
    }
    notes
}

/// Points at the last character before the gap, as an empty range is hard to see.
fn missing(node: Node<'_>, root: Node<'_>, source: &str) -> Note {
    let text_before = |node: Node<'_>| source.get(..node.start_byte()).unwrap_or_default().trim_end();
    let mut before = text_before(node);
    while let Some(comment) = root.descendant_for_byte_range(before.len().saturating_sub(1), before.len())
        && comment.kind() == "comment"
        && !before.is_empty()
    {
        before = text_before(comment);
    }
    let last = before.char_indices().next_back().map_or(0, |(index, _)| index);
    let expected = if node.is_named() { "a name or a value".into() } else { format!("`{}`", node.kind()) };
    error(Span::new(last as u32, before.len() as u32), format!("expected {expected} after this"))
}

fn unexpected(node: Node<'_>, source: &str) -> Note {
    // A character that starts no token is the cause of whatever else was skipped.
    let node =
        node.children(&mut node.walk()).find(|child| child.is_error() && child.child_count() == 0).unwrap_or(node);
    let line = tree::text(node, source).split(['\n', '\r']).next().unwrap_or_default().trim_end();
    let start = node.start_byte() as u32;
    let mut quoted: String = line.chars().take(QUOTED).collect();
    if quoted.len() < line.len() {
        quoted.push('…');
    }
    let message = match (unclosed_bracket(node), node.child_count()) {
        (Some(bracket), 2..) => return error(tree::span(bracket), format!("this `{}` is not closed", bracket.kind())),
        (_, 0 | 1) => format!("unexpected `{quoted}`"),
        _ => format!("`{quoted}` is incomplete or out of place"),
    };
    error(Span::new(start, start + line.len() as u32), message)
}

fn unclosed_bracket(error: Node<'_>) -> Option<Node<'_>> {
    let mut open = Vec::new();
    for token in error.children(&mut error.walk()) {
        match token.kind() {
            "(" | "[" | "{" => open.push(token),
            ")" | "]" | "}" => drop(open.pop()),
            _ => {}
        }
    }
    open.pop()
}
