//! What attributes say about the thing that they stand on.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::conditions::{self, arguments};
use crate::text::{Syntax, Token, literals, tokens};

/// A `cfg_attr` that nests deeper than this may apply anything.
const MAX_CONDITION_DEPTH: u32 = 8;

#[derive(Clone, Copy, Debug, Default, Hash)]
pub(crate) struct Attributes {
    /// Some builds leave it out.
    pub conditional: bool,
    /// A hash of the conditions under which it is built, and whether it has any that are not written on it.
    conditions: u64,
    has_other_conditions: bool,
    /// Every build does, under the features that the settings list.
    is_disabled: bool,
    /// An attribute that is not the compiler's own may rewrite it, and one such as `test` calls it.
    pub foreign: bool,
    /// A derive that is not the library's writes code for it.
    pub derives_foreign: bool,
    /// One of those has `Deref` in its name.
    pub derives_deref: bool,
    pub derives_equality: bool,
    /// A bit for each of the library's traits that every build derives.
    derived: u16,
    /// `#[macro_use]`.
    pub exports_macros: bool,
    /// `#[macro_export]`.
    pub is_exported_macro: bool,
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
    "macro_use",
    "must_use",
    "non_exhaustive",
    "path",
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
        for_each_meta(attribute, |meta, is_certain| match meta.first().map_or("", Token::name) {
            "cfg" => {
                let condition = arguments(meta).first().copied().unwrap_or_default();
                let holds = conditions::evaluate(condition, &attribute.source.features);
                self.conditional |= holds != Some(true);
                self.conditions =
                    condition.iter().fold(self.conditions, |seed, it| xxh3_64_with_seed(it.text.as_bytes(), seed));
                self.has_other_conditions |= !is_certain;
                self.is_disabled |= holds == Some(false) && is_certain;
                self.is_for_tests |= is_certain && matches!(condition, [only] if only.text == "test");
            }
            "cfg_attr" => *self = Self { foreign: true, ..self.in_some_builds(true) },
            "derive" => arguments(meta).into_iter().for_each(|path| self.derive(path, is_certain)),
            name @ ("macro_export" | "macro_use") => {
                self.is_exported_macro |= name == "macro_export";
                self.exports_macros |= name == "macro_use";
                // Some builds lack its macros where they are used, and `local_inner_macros` changes what they mean.
                *self = self.in_some_builds(!is_certain);
                self.foreign |= name == "macro_export" && !arguments(meta).is_empty();
            }
            "should_panic" => self.expects_panic |= is_certain,
            "test" => {
                *self =
                    Self { is_for_tests: self.is_for_tests || is_certain, foreign: true, ..self.in_some_builds(true) }
            }
            name => self.foreign |= !INERT.contains(&name),
        });
    }

    /// What the `#![...]` of a file say of its module. The others, such as `no_std`, are about the crate.
    pub(super) fn of_file(root: Syntax) -> Self {
        let mut all = Self::default();
        root.children().into_iter().filter(|child| child.kind() == "inner_attribute_item").for_each(|it| all.add(it));
        Self::default().with(all)
    }

    /// These together with those of the module's file.
    pub(crate) fn with(mut self, file: Self) -> Self {
        self.conditional |= file.conditional;
        self.has_other_conditions |= file.has_other_conditions;
        if file.conditional {
            self.conditions = xxh3_64_with_seed(&self.conditions.to_le_bytes(), file.conditions);
        }
        self.exports_macros |= file.exports_macros;
        self.is_for_tests |= file.is_for_tests;
        self
    }

    /// The same, but if `is_so`, left out of builds that no `cfg` on it names.
    pub(crate) fn in_some_builds(self, is_so: bool) -> Self {
        Self {
            conditional: self.conditional || is_so,
            has_other_conditions: self.has_other_conditions || is_so,
            ..self
        }
    }

    /// Whether it is in every build that has `other`, which stands in the same scope.
    pub(crate) fn is_built_with(self, other: Self) -> bool {
        !self.conditional || !self.has_other_conditions && other.conditional && self.conditions == other.conditions
    }

    fn derive(&mut self, path: &[Token], is_certain: bool) {
        let words: Vec<&str> = path.iter().map(|token| token.text).filter(|&text| text != "::").collect();
        match words[..] {
            [name] | ["std" | "core", .., name] if DERIVES.contains(&name) => {
                self.derives_equality |= is_certain && name == "PartialEq";
                self.derived |= if is_certain { bit_of(name) } else { 0 };
            }
            _ => {
                self.derives_foreign = true;
                self.derives_deref |= words.iter().any(|word| word.contains("Deref"));
            }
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

/// Visits what the attribute applies, with whether every build does. A `cfg_attr` is visited only if it nests too deeply.
fn for_each_meta(attribute: Syntax, mut visit: impl FnMut(&[Token], bool)) {
    let all: Vec<Token> = tokens(&attribute.source.text, attribute.range()).collect();
    let start = all.iter().position(|token| token.text == "[").map_or(all.len(), |bracket| bracket + 1);
    let mut waiting = vec![(&all[start..], 0, true)];
    while let Some((meta, depth, is_certain)) = waiting.pop() {
        if meta.first().is_none_or(|name| name.name() != "cfg_attr") || depth >= MAX_CONDITION_DEPTH {
            visit(meta, is_certain);
        } else if let [condition, applied @ ..] = &arguments(meta)[..] {
            let holds = conditions::evaluate(condition, &attribute.source.features);
            let applied = applied.iter().filter(|_| holds != Some(false));
            waiting.extend(applied.map(|&each| (each, depth + 1, is_certain && holds.is_some())));
        }
    }
}

/// What `#[path]` may say of a module, where `None` stands for a build in which it says nothing. There is no answer if
/// a path is not a plain string.
pub(crate) fn module_paths(module: Syntax) -> Option<Vec<Option<String>>> {
    let before = std::iter::successors(module.previous(), |node| node.previous());
    let heading = before.take_while(|node| node.kind() == "attribute_item" || node.kind().ends_with("comment"));
    let (mut paths, mut is_certain) = (Vec::new(), false);
    for attribute in heading.filter(|node| is_attribute(*node)) {
        for_each_meta(attribute, |meta, always| {
            if let [name, _, value, ..] = meta
                && name.name() == "path"
            {
                paths.push(literals::string(value.text).and_then(|bytes| String::from_utf8(bytes).ok()).map(Some));
                is_certain |= always;
            }
        });
    }
    paths.into_iter().chain((!is_certain).then_some(Some(None))).collect()
}

fn bit_of(derive: &str) -> u16 {
    DERIVES.iter().position(|&each| each == derive).map_or(0, |index| 1 << index)
}

fn is_attribute(node: Syntax) -> bool {
    matches!(node.kind(), "attribute_item" | "inner_attribute_item")
}

/// The children of a list that some build has, each with the attributes before it.
pub(crate) fn attributed(list: Syntax) -> Vec<(Attributes, Syntax)> {
    let mut pending = Attributes::default();
    let mut children = Vec::new();
    for child in list.children() {
        match child.kind() {
            "attribute_item" => pending.add(child),
            "inner_attribute_item" | "visibility_modifier" => {}
            _ => {
                pending.add_inner(child);
                children.extend(Some((std::mem::take(&mut pending), child)).filter(|(it, _)| !it.is_disabled));
            }
        }
    }
    children
}
