//! What the words of a macro say that it may declare, for a macro that is not expanded.

use invar_ir::Symbol;

use super::reach::follows_macro_name;
use crate::text::{Syntax, Token, TokenKind, group_end, tokens, words};

const ITEM_KEYWORDS: [&str; 10] = ["const", "enum", "fn", "mod", "static", "struct", "trait", "type", "union", "use"];

/// The macros that declare nothing and jump nowhere, unless the crate defines one of the same name.
const PLAIN_MACROS: &str = "assert assert_eq assert_ne cfg column concat dbg debug_assert debug_assert_eq \
    debug_assert_ne env eprint eprintln file format format_args line matches module_path panic print println stringify \
    todo unimplemented unreachable vec write writeln";

pub(crate) fn is_plain_macro(name: &str) -> bool {
    PLAIN_MACROS.split(' ').any(|plain| plain == name)
}

pub(crate) fn is_logging_macro(path: &str) -> bool {
    matches!(
        path.split_once("::"),
        Some(
            ("defmt" | "log" | "tracing", "trace" | "debug" | "info" | "warn" | "error")
                | ("defmt", "println" | "write")
        )
    )
}

/// What the text of a macro's definition or use says.
#[derive(Default)]
pub(crate) struct MacroText {
    pub has_items: bool,
    pub has_trait: bool,
    pub has_macro: bool,
    pub has_glob: bool,
    /// Of a definition, all its words.
    pub words: Vec<Symbol>,
    /// Those that follow the keyword of an item or are in a `use`. Of a macro's use, also any that is no part of a path or a call.
    pub names: Vec<Symbol>,
    /// Its functions, if it has a trait.
    pub methods: Vec<Symbol>,
    /// The paths of the macros that it uses. That of a use comes first.
    pub invoked: Vec<Vec<Symbol>>,
}

impl MacroText {
    pub(crate) fn of(node: Syntax) -> Self {
        let is_use = node.kind() == "macro_invocation";
        let all: Vec<Token> = tokens(&node.source.text, node.range()).collect();
        let has_trait = all.iter().any(|token| token.text == "trait");
        let has_macro = is_use && all.iter().any(|token| token.text == "macro_rules");
        let (mut text, mut is_in_import) = (Self { has_trait, has_macro, ..Self::default() }, false);
        for (index, three) in all.windows(3).enumerate() {
            let [before, word, after] = [0, 1, 2].map(|at| three[at].text);
            is_in_import = word == "use" || is_in_import && word != ";";
            text.has_glob |= is_in_import && word == "*";
            if three[1].kind != TokenKind::Word {
                continue;
            }
            let name = || Symbol::from(word.trim_start_matches("r#"));
            let is_static = matches!(before, "mut" | "ref") && index > 0 && all[index - 1].text == "static";
            let is_declared = is_in_import || is_static || ITEM_KEYWORDS.contains(&before);
            let is_alone = !matches!(before, "." | "::") && !matches!(after, "." | "::" | "!");
            // A call or a subscript declares nothing, but `name(x) = …` may.
            let follower = || all.get(group_end(&all, index + 2)).map_or("", |token| token.text);
            let is_alone = is_alone
                && (!matches!(after, "(" | "[") || is_use && matches!(follower(), "=" | "->" | "=>" | "{" | ":"));
            text.has_items |= ITEM_KEYWORDS.contains(&word);
            text.names.extend((is_declared || is_use && is_alone).then(name));
            text.methods.extend((has_trait && before == "fn").then(name));
        }
        text.words = all.iter().filter(|_| !is_use).copied().flat_map(words).map(Symbol::from).collect();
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
