//! Evaluates the condition of a `cfg`. Only features can be known, and only if the settings list them.

use crate::text::{Features, Token, TokenKind, group_end};

const MAX_DEPTH: u32 = 16;

/// `None` if it differs between builds.
pub(super) fn evaluate(condition: &[Token], features: &Features) -> Option<bool> {
    evaluate_at(condition, features, 0)
}

fn evaluate_at(condition: &[Token], features: &Features, depth: u32) -> Option<bool> {
    let enabled = features.as_ref().filter(|_| depth < MAX_DEPTH)?;
    let operands = || Vec::from_iter(arguments(condition).into_iter().map(|it| evaluate_at(it, features, depth + 1)));
    let decided_by = |decisive: bool| match operands() {
        all if all.contains(&Some(decisive)) => Some(decisive),
        all => (!all.contains(&None)).then_some(!decisive),
    };
    match condition {
        [key, _, name] if key.text == "feature" && !name.text.contains('\\') => {
            Some(enabled.contains(name.text.strip_prefix('"')?.strip_suffix('"')?))
        }
        [operator, open, ..] if open.text == "(" => match operator.text {
            "all" => decided_by(false),
            "any" => decided_by(true),
            "not" => operands().first()?.map(|holds| !holds),
            _ => None,
        },
        _ => None,
    }
}

/// What stands between the commas of `name(...)`.
pub(super) fn arguments<'t, 'a>(meta: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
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
