//! What attributes say about the thing that they stand on.

use crate::text::{Syntax, tokens};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Attributes {
    /// Some builds leave it out.
    pub conditional: bool,
    /// An attribute that is not the compiler's own may rewrite it, and one such as `test` calls it.
    pub foreign: bool,
    pub derives_equality: bool,
    pub is_test: bool,
    pub expects_panic: bool,
}

const INERT: [&str; 22] = [
    "allow",
    "clippy",
    "cold",
    "default",
    "deny",
    "deprecated",
    "derive",
    "doc",
    "expect",
    "forbid",
    "ignore",
    "inline",
    "macro_export",
    "macro_use",
    "must_use",
    "non_exhaustive",
    "repr",
    "rustfmt",
    "should_panic",
    "target_feature",
    "track_caller",
    "warn",
];

impl Attributes {
    fn add(&mut self, attribute: Syntax) {
        let words: Vec<&str> = tokens(&attribute.source.text, attribute.range()).map(|token| token.text).collect();
        match words.iter().skip_while(|&&word| word != "[").nth(1).copied().unwrap_or_default() {
            "cfg" => self.conditional = true,
            "cfg_attr" => {
                let applied = applied_by_cfg_attr(&words);
                self.conditional |= applied.contains(&"cfg");
                self.foreign |= applied.iter().any(|name| !INERT.contains(name));
            }
            "derive" => self.derives_equality |= words.contains(&"PartialEq"),
            "should_panic" => self.expects_panic = true,
            "test" => (self.is_test, self.foreign) = (true, true),
            name => self.foreign |= !INERT.contains(&name),
        }
    }

    /// The attributes among a node's own children.
    pub(crate) fn inside(node: Syntax) -> Self {
        let mut attributes = Self::default();
        node.children().into_iter().filter(|child| is_attribute(*child)).for_each(|child| attributes.add(child));
        attributes
    }
}

/// The first word of each argument of `#[cfg_attr(condition, ...)]` after the condition.
fn applied_by_cfg_attr<'a>(words: &[&'a str]) -> Vec<&'a str> {
    let mut depth = 0;
    let mut applied = Vec::new();
    for pair in words.windows(2) {
        match pair[0] {
            "(" => depth += 1,
            ")" => depth -= 1,
            "," if depth == 1 && pair[1] != ")" => applied.push(pair[1]),
            _ => {}
        }
    }
    applied
}

fn is_attribute(node: Syntax) -> bool {
    matches!(node.kind(), "attribute_item" | "inner_attribute_item")
}

/// Whether it is a block, or has a body, that starts with `#![cfg(...)]`.
fn has_inner_condition(node: Syntax) -> bool {
    if !node.text().contains("#!") {
        return false;
    }
    match node.kind() {
        "expression_statement" | "unsafe_block" => node.first().is_some_and(has_inner_condition),
        _ => {
            let body = if node.kind() == "block" { Some(node) } else { node.field("body") };
            let mut attributes = Attributes::default();
            let children = body.map(Syntax::children).unwrap_or_default().into_iter();
            children.filter(|child| child.kind() == "inner_attribute_item").for_each(|child| attributes.add(child));
            attributes.conditional
        }
    }
}

/// The children of a list, each with the attributes before it.
pub(crate) fn attributed(list: Syntax) -> Vec<(Attributes, Syntax)> {
    let mut pending = Attributes::default();
    let mut children = Vec::new();
    for child in list.children() {
        match child.kind() {
            "attribute_item" => pending.add(child),
            "inner_attribute_item" | "visibility_modifier" => {}
            _ => {
                pending.conditional |= has_inner_condition(child);
                children.push((std::mem::take(&mut pending), child));
            }
        }
    }
    children
}
