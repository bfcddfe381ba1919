//! The members of the `impl`s that stand in a function, a constant or a macro. They apply outside those too.

use invar_ir::Symbol;
use rustc_hash::FxHashSet;

use crate::text::{Anchor, Token, TokenKind, tokens};

#[derive(Clone, Hash)]
pub(crate) enum Buried {
    Inherent(Symbol),
    OfTrait {
        name: Symbol,
        /// The first word of the type, unless that type is declared beside it.
        implementor: Option<Symbol>,
    },
    /// A word that may name the trait of an `impl` for a type that is not declared beside it.
    Heading(Symbol),
}

pub(super) fn buried_methods(item: &Anchor) -> Vec<Buried> {
    if !item.text().contains("impl") {
        return Vec::new();
    }
    let all: Vec<Token> = tokens(&item.source.text, item.range.clone()).filter(|token| token.text != "$").collect();
    let is_type = |pair: &&[Token]| matches!(pair[0].text, "struct" | "enum");
    let own_types: FxHashSet<&str> = all.windows(2).filter(is_type).map(|pair| pair[1].text).collect();
    // The open `impl`s, each with its type if it is of a trait and with its depth, and the header that is being read.
    let (mut found, mut open, mut depth) = (Vec::new(), Vec::new(), 0usize);
    let (mut is_header, mut implementor, mut start) = (false, None, 0);
    for (at, token) in all.iter().enumerate() {
        let next = all.get(at + 1).map_or("", Token::name);
        match token.text {
            "impl" => (is_header, implementor, start) = (true, None, at + 1),
            "for" if is_header && implementor.is_none() => {
                let is_name = |it: &&Token| it.text != "mut" && it.kind == TokenKind::Word;
                implementor = all[at + 1..].iter().take(4).find(is_name).map_or(Some(""), |name| Some(name.text));
                let heading = all[start..at]
                    .iter()
                    .filter(is_name)
                    .filter(|_| implementor.is_some_and(|ty| !own_types.contains(ty)));
                found.extend(heading.map(|word| Buried::Heading(word.name().into())));
            }
            "{" => {
                depth += 1;
                open.extend(std::mem::take(&mut is_header).then(|| (implementor.take(), depth)));
            }
            "}" => {
                open.pop_if(|(_, inside)| *inside == depth);
                depth = depth.saturating_sub(1);
            }
            "fn" | "const" => {
                found.extend(open.last().filter(|(_, inside)| *inside == depth).map(|&(ty, _)| match ty {
                    Some(ty) => {
                        Buried::OfTrait { name: next.into(), implementor: (!own_types.contains(ty)).then(|| ty.into()) }
                    }
                    None => Buried::Inherent(next.into()),
                }));
            }
            _ => {}
        }
    }
    found
}
