//! The files that a text brings in, whose code can name its private functions.

use crate::text::{Token, TokenKind};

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
