//! What attributes say about the thing that they stand on.

use crate::text::{Syntax, Token, TokenKind, group_end, tokens};

/// A `cfg_attr` that nests deeper than this may apply anything.
const MAX_CONDITION_DEPTH: u32 = 8;

#[derive(Clone, Copy, Debug, Default, Hash)]
pub(crate) struct Attributes {
    /// Some builds leave it out.
    pub conditional: bool,
    /// An attribute that is not the compiler's own may rewrite it, and one such as `test` calls it.
    pub foreign: bool,
    /// A derive that is not the library's writes code for it.
    pub derives_foreign: bool,
    pub derives_equality: bool,
    /// A bit for each of the library's traits that every build derives.
    derived: u16,
    /// `#[macro_use]`.
    pub exports_macros: bool,
    /// `#[test]` or `#[cfg(test)]`.
    pub is_for_tests: bool,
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

const DERIVES: [&str; 9] = ["Clone", "Copy", "Debug", "Default", "Eq", "Hash", "Ord", "PartialEq", "PartialOrd"];

impl Attributes {
    fn add(&mut self, attribute: Syntax) {
        let all: Vec<Token> = tokens(&attribute.source.text, attribute.range()).collect();
        let start = all.iter().position(|token| token.text == "[").map_or(all.len(), |bracket| bracket + 1);
        // Each with the number of `cfg_attr`s around it.
        let mut waiting = vec![(&all[start..], 0)];
        while let Some((meta, depth)) = waiting.pop() {
            match meta.first().map_or("", Token::name) {
                "cfg" => {
                    self.conditional = true;
                    self.is_for_tests |=
                        depth == 0 && arguments(meta).iter().any(|it| it.len() == 1 && it[0].text == "test");
                }
                "cfg_attr" if depth >= MAX_CONDITION_DEPTH => (self.conditional, self.foreign) = (true, true),
                "cfg_attr" => waiting.extend(arguments(meta).into_iter().skip(1).map(|each| (each, depth + 1))),
                "derive" => arguments(meta).into_iter().for_each(|path| self.derive(path, depth == 0)),
                "macro_use" => self.exports_macros = true,
                "should_panic" => self.expects_panic |= depth == 0,
                "test" => (self.is_for_tests, self.foreign) = (self.is_for_tests || depth == 0, true),
                name => self.foreign |= !INERT.contains(&name),
            }
        }
    }

    fn derive(&mut self, path: &[Token], is_certain: bool) {
        let words: Vec<&str> = path.iter().map(|token| token.text).filter(|&text| text != "::").collect();
        match words[..] {
            [name] | ["std" | "core", .., name] if DERIVES.contains(&name) => {
                self.derives_equality |= is_certain && name == "PartialEq";
                self.derived |= if is_certain { bit_of(name) } else { 0 };
            }
            _ => self.derives_foreign = true,
        }
    }

    pub(crate) fn derives(self, name: &str) -> bool {
        self.derived & bit_of(name) != 0
    }

    /// Adds the `#![...]` at the start of a block, or of the body of an item.
    fn add_inner(&mut self, node: Syntax) {
        if !node.text().contains("#!") {
            return;
        }
        match node.kind() {
            "expression_statement" | "unsafe_block" => node.first().into_iter().for_each(|it| self.add_inner(it)),
            _ => {
                let body = if node.kind() == "block" { Some(node) } else { node.field("body") };
                let children = body.map(Syntax::children).unwrap_or_default().into_iter();
                children.filter(|child| child.kind() == "inner_attribute_item").for_each(|child| self.add(child));
            }
        }
    }

    /// The attributes among a node's own children.
    pub(crate) fn inside(node: Syntax) -> Self {
        let mut attributes = Self::default();
        node.children().into_iter().filter(|child| is_attribute(*child)).for_each(|child| attributes.add(child));
        attributes
    }
}

/// What stands between the commas of `name(...)`.
fn arguments<'t, 'a>(meta: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    let (mut found, mut start, mut at) = (Vec::new(), 2, 2);
    while let Some(token) = meta.get(at) {
        if token.text == "," || token.kind == TokenKind::Close {
            found.extend((start < at).then(|| &meta[start..at]));
            start = at + 1;
        }
        at = if token.kind == TokenKind::Close { meta.len() } else { group_end(meta, at) };
    }
    found
}

fn bit_of(derive: &str) -> u16 {
    DERIVES.iter().position(|&each| each == derive).map_or(0, |index| 1 << index)
}

fn is_attribute(node: Syntax) -> bool {
    matches!(node.kind(), "attribute_item" | "inner_attribute_item")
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
                pending.add_inner(child);
                children.push((std::mem::take(&mut pending), child));
            }
        }
    }
    children
}
