//! Text that is not in this file and can still name its private functions: a child module, an included file, and what a
//! macro of another file writes.

use invar_ir::Symbol;
use rustc_hash::FxHashSet;

use super::macro_names::{is_logging_macro, is_plain_macro};
use super::{Context, ItemId, ItemKind, Items, Meaning, Namespace};
use crate::text::{Token, TokenKind};
use crate::types::Head;

/// Besides the plain ones, the library's macros that write no name which they are not given.
const SELF_CONTAINED_MACROS: &str =
    "addr_of addr_of_mut asm compile_error global_asm include_bytes include_str option_env thread_local";

/// Which of the file's private functions unseen text can name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    #[default]
    Nothing,
    /// Those that a path or a method call leads to.
    Modules,
    /// Those of blocks too.
    Blocks,
}

impl Reach {
    /// How far the files reach that these tokens bring in. It goes by tokens, as macros are not parsed.
    pub(crate) fn of(tokens: &[Token]) -> Self {
        let text = |at: usize| tokens.get(at).map_or("", Token::name);
        // For each open bracket, whether it is inside a use of a macro, which can make anything of a word.
        let (mut reach, mut is_argument, mut is_in_import) = (Self::Nothing, Vec::new(), false);
        for (at, token) in tokens.iter().enumerate() {
            let (before, is_passed) = (text(at.wrapping_sub(1)), is_argument.last() == Some(&true));
            match token.kind {
                TokenKind::Open => is_argument.push(is_passed || follows_macro_name(tokens, at)),
                TokenKind::Close => drop(is_argument.pop()),
                _ if token.text == "mod" => {
                    let is_inline = text(at + 2 + usize::from(text(at + 1) == "$")) == "{";
                    reach = if is_inline && !is_passed { reach } else { Self::Modules };
                }
                _ if text(at) == "include" && before != "." && (text(at + 1) == "!" || is_passed || is_in_import) => {
                    return Self::Blocks;
                }
                _ => is_in_import = token.text == "use" || is_in_import && token.text != ";",
            }
        }
        reach
    }
}

/// Whether the token at `at` is the bracket of `name!(`, and not that of `if !(`.
pub(super) fn follows_macro_name(tokens: &[Token], at: usize) -> bool {
    matches!(tokens.get(at.wrapping_sub(2)..=at), Some([name, bang, open])
        if name.kind == TokenKind::Word
            && bang.text == "!"
            && open.kind == TokenKind::Open
            && !matches!(name.text, "break" | "if" | "in" | "match" | "mut" | "return" | "while"))
}

impl Items<'_> {
    /// How far the macros reach that stand for items, among these.
    pub(crate) fn reach_of_macros(&mut self, ids: impl IntoIterator<Item = ItemId>) -> Reach {
        let mut understood = FxHashSet::default();
        for id in ids {
            let item = self.item(id);
            if item.declaration.kind == ItemKind::Invocation
                && (item.owner.is_some() || self.scope(item.scope).is_module)
            {
                let context = self.context(id);
                if !self.expands_in_sight(&context, &mut understood) {
                    return Reach::Modules;
                }
            }
        }
        Reach::Nothing
    }

    /// Whether all the macros that a use leads to are the file's or the library's.
    fn expands_in_sight(&self, user: &Context, understood: &mut FxHashSet<ItemId>) -> bool {
        let mut waiting = vec![user.item];
        while let Some(id) = waiting.pop() {
            for path in self.item(id).declaration.macro_text.iter().flat_map(|text| &text.invoked) {
                match self.macro_at(path, user) {
                    Meaning::Item(definition) if self.item(definition).declaration.attributes.conditional => {
                        return false;
                    }
                    Meaning::Item(definition) => waiting.extend(understood.insert(definition).then_some(definition)),
                    Meaning::Library(path) if is_self_contained(path.rsplit("::").next().unwrap_or_default()) => {}
                    Meaning::External(path) if is_logging_macro(&path) => {}
                    _ => return false,
                }
            }
        }
        true
    }

    fn macro_at(&self, path: &[Symbol], user: &Context) -> Meaning {
        let own = if let [name] = path { self.file_macro(name, user.item) } else { None };
        own.unwrap_or_else(|| self.resolve(path, Namespace::Macros, user))
    }

    /// How far unseen text has to reach to name the function.
    pub(crate) fn reach_needed_for(&mut self, function: ItemId) -> Reach {
        let item = self.item(function);
        let (owner, scope) = (item.owner, item.scope);
        let this = self.context(function).this.peeled().head();
        let declared = if let Some(Head::Declared(declared)) = this { Some(declared) } else { None };
        // An attribute or a derive writes code for what it stands on, as `#[pymethods]` does for an `impl`.
        let mut holders = [function].into_iter().chain(owner).chain(declared).chain(self.modules_around(scope));
        let is_handed_over = |id: ItemId| {
            let attributes = self.item(id).declaration.attributes;
            attributes.foreign || attributes.derives_foreign
        };
        if self.is_of_trait(function) || holders.any(is_handed_over) {
            Reach::Nothing
        } else if owner.is_some() || self.scope(scope).is_module {
            Reach::Modules
        } else {
            Reach::Blocks
        }
    }
}

fn is_self_contained(name: &str) -> bool {
    is_plain_macro(name) || SELF_CONTAINED_MACROS.split(' ').any(|each| each == name)
}
