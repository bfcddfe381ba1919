//! The generated parser, and ways to read its trees.

use invar_ir::Span;
use tree_sitter::{Language, Node};
use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_while() -> *const ();
}

pub fn language() -> Language {
    // SAFETY: the function is the one that tree-sitter generated in parser.c.
    unsafe { LanguageFn::from_raw(tree_sitter_while) }.into()
}

pub(crate) fn span(node: Node<'_>) -> Span {
    Span::new(node.start_byte() as u32, node.end_byte() as u32)
}

pub(crate) fn text<'a>(node: Node<'_>, source: &'a str) -> &'a str {
    source.get(node.byte_range()).unwrap_or_default()
}

/// The named children, with errors and without comments.
pub(crate) fn parts(node: Node<'_>) -> Vec<Node<'_>> {
    node.named_children(&mut node.walk()).filter(|child| child.kind() != "comment").collect()
}

/// A field that the grammar requires. Error recovery may have lost it, and then the node stands in for it.
pub(crate) fn field<'a>(node: Node<'a>, name: &str) -> Node<'a> {
    node.child_by_field_name(name).unwrap_or(node)
}

/// The operator of a unary or binary expression in its wordy spelling, or nothing.
pub(crate) fn operator(node: Node<'_>) -> &str {
    match node.child_by_field_name("operator").map_or("", |operator| operator.kind()) {
        "&&" => "and",
        "||" => "or",
        "!" => "not",
        "==" => "=",
        other => other,
    }
}

pub(crate) fn without_parentheses(mut node: Node<'_>) -> Node<'_> {
    while let Some(inner) = node.child_by_field_name("value").filter(|_| node.kind() == "parenthesized") {
        node = inner;
    }
    node
}

/// Takes `a + b - c` apart without recursion: the first operand, then the nodes that each add one, in order.
pub(crate) fn chain<'a>(mut node: Node<'a>, is_link: impl Fn(&str) -> bool) -> (Node<'a>, Vec<Node<'a>>) {
    let mut links = Vec::new();
    while let Some(left) = node.child_by_field_name("left").filter(|_| is_link(operator(node))) {
        links.push(node);
        node = left;
    }
    links.reverse();
    (node, links)
}
