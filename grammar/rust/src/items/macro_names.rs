//! The names that macros may declare. Items are listed before any macro is expanded, so this goes by their words.

use invar_ir::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ItemId;
use super::outsiders::follows_macro_name;
use crate::text::{Syntax, Token, TokenKind, tokens};

const ITEM_KEYWORDS: [&str; 10] = ["const", "enum", "fn", "mod", "static", "struct", "trait", "type", "union", "use"];

/// The macros that declare nothing and jump nowhere, unless the file defines one of the same name.
const PLAIN_MACROS: &str = "assert assert_eq assert_ne cfg column concat dbg debug_assert debug_assert_eq \
    debug_assert_ne env eprint eprintln file format format_args line matches module_path panic print println stringify \
    todo unimplemented unreachable vec write writeln";

pub(super) fn is_plain_macro(name: &str) -> bool {
    PLAIN_MACROS.split(' ').any(|plain| plain == name)
}

pub(crate) fn is_logging_macro(path: &str) -> bool {
    matches!(path.split_once("::"), Some(("log" | "tracing", "trace" | "debug" | "info" | "warn" | "error")))
}

/// What the text of a macro's definition or use says.
#[derive(Default)]
pub(crate) struct MacroText {
    has_items: bool,
    has_trait: bool,
    /// Those that follow the keyword of an item or are in a `use`. Of a macro's use, also any that stands alone.
    pub(super) names: Vec<Symbol>,
    /// Its functions, if it has a trait.
    pub(super) methods: Vec<Symbol>,
    /// The paths of the macros that it uses. That of a use comes first.
    pub(super) invoked: Vec<Vec<Symbol>>,
}

impl MacroText {
    pub(super) fn of(node: Syntax) -> Self {
        let is_use = node.kind() == "macro_invocation";
        let all: Vec<Token> = tokens(&node.source.text, node.range()).collect();
        let has_trait = all.iter().any(|token| token.text == "trait");
        let (mut text, mut is_in_import) = (Self { has_trait, ..Self::default() }, false);
        for (index, three) in all.windows(3).enumerate() {
            let [before, word, after] = [0, 1, 2].map(|at| three[at].text);
            is_in_import = word == "use" || is_in_import && word != ";";
            if three[1].kind != TokenKind::Word {
                continue;
            }
            let name = || Symbol::from(word.trim_start_matches("r#"));
            let is_static = matches!(before, "mut" | "ref") && index > 0 && all[index - 1].text == "static";
            let is_declared = is_in_import || is_static || ITEM_KEYWORDS.contains(&before);
            let is_alone = !matches!(before, "." | "::") && !matches!(after, "." | "::" | "[" | "(" | "!");
            text.has_items |= ITEM_KEYWORDS.contains(&word);
            text.names.extend((is_declared || is_use && is_alone).then(name));
            text.methods.extend((has_trait && before == "fn").then(name));
        }
        let brackets = (0..all.len()).filter(|&at| follows_macro_name(&all, at));
        text.invoked = brackets.map(|at| path_at_end(&all[..at - 1])).collect();
        text
    }
}

/// A metavariable in it is a segment that names nothing.
fn path_at_end(mut tokens: &[Token]) -> Vec<Symbol> {
    let mut path: Vec<Symbol> = Vec::new();
    while let [rest @ .., last] = tokens {
        let name = if last.kind == TokenKind::Word { last.name() } else { "" };
        path.push(name.into());
        match rest {
            [rest @ .., before] if before.text == "::" && !name.is_empty() => tokens = rest,
            [.., before] if before.text == "$" => return vec!["$".into()],
            _ => break,
        }
    }
    path.reverse();
    path
}

/// What is known of the `macro_rules!` so far.
#[derive(Default)]
pub(super) struct Definitions {
    /// Whether each can expand to an item.
    pub(super) can_declare: FxHashMap<Symbol, bool>,
    /// The names that their own text declares.
    written: FxHashSet<Symbol>,
    /// Those that can expand to a trait.
    with_traits: FxHashSet<Symbol>,
    /// A macro may lead to `include!`, and so declare any name.
    has_inclusion: bool,
    /// Each `#[macro_use] mod`, whose macros replace those before it.
    pub(super) modules: Vec<ItemId>,
}

/// The definitions of the file, and those inside the function at hand.
#[derive(Default)]
pub(super) struct MacroNames {
    pub(super) outer: Definitions,
    pub(super) local: Definitions,
}

/// What the macros that are used in one scope may declare there.
#[derive(Default)]
pub(super) struct Unseen {
    given: FxHashSet<Symbol>,
    pub(super) has_written: bool,
}

impl MacroNames {
    fn can_declare(&self, name: &str) -> bool {
        let known = [&self.outer, &self.local].into_iter().filter_map(|each| each.can_declare.get(name).copied());
        known.reduce(|a, b| a || b).unwrap_or_else(|| !is_plain_macro(name))
    }

    fn has_items(&self, name: &str, text: &MacroText) -> bool {
        let mut invoked = text.invoked.iter().filter_map(|path| path.last());
        text.has_items || invoked.any(|other| &**other != name && self.can_declare(other))
    }

    pub(super) fn define(&mut self, name: &Symbol, text: &MacroText, is_local: bool) {
        let has_items = self.has_items(name, text);
        let mut invoked = text.invoked.iter().filter_map(|path| path.last());
        let has_trait = text.has_trait || invoked.any(|other| self.may_write_trait(other));
        let definitions = if is_local { &mut self.local } else { &mut self.outer };
        *definitions.can_declare.entry(name.clone()).or_default() |= has_items;
        definitions.with_traits.extend(has_trait.then(|| name.clone()));
        definitions.written.extend(text.names.iter().cloned());
    }

    pub(super) fn invoke(&self, name: &str, text: &MacroText, unseen: &mut Unseen) {
        if self.can_declare(name) || !is_plain_macro(name) && self.has_items(name, text) {
            unseen.given.extend(text.names.iter().cloned());
            unseen.has_written = true;
        }
    }

    pub(super) fn note_inclusion(&mut self, words: &[Symbol], is_local: bool) {
        let definitions = if is_local { &mut self.local } else { &mut self.outer };
        definitions.has_inclusion |= words.iter().any(|word| &**word == "include");
    }

    /// Whether an included file may declare items in the scope, which it can only in a module.
    pub(super) fn may_include(&self, unseen: &Unseen) -> bool {
        unseen.has_written && (self.outer.has_inclusion || self.local.has_inclusion)
    }

    pub(super) fn is_defined(&self, name: &str) -> bool {
        [&self.outer, &self.local].iter().any(|each| each.can_declare.contains_key(name))
    }

    pub(super) fn may_declare(&self, unseen: &Unseen, name: &str) -> bool {
        unseen.given.contains(name) || self.may_write(unseen, name)
    }

    /// Whether a definition's own text may declare the name there.
    pub(super) fn may_write(&self, unseen: &Unseen, name: &str) -> bool {
        unseen.has_written && self.is_written(name)
    }

    pub(super) fn is_written(&self, name: &str) -> bool {
        [&self.outer, &self.local].iter().any(|each| each.written.contains(name))
    }

    pub(super) fn may_write_trait(&self, name: &str) -> bool {
        [&self.outer, &self.local].iter().any(|each| each.with_traits.contains(name))
    }
}
