//! Functions that a syntax error keeps from being parsed as such.

use std::ops::Range;

use super::{ItemKind, Outline};
use crate::text::{TokenKind, tokens};

/// The names of the functions in a broken text that its outline lacks. It is read line by line, since an open comment
/// or string may be the error.
pub(crate) fn names(text: &str, outline: &Outline) -> Vec<Range<usize>> {
    let mut known = Vec::new();
    add_known(outline, &mut known);
    known.sort_by_key(|range| range.start);
    let is_known = |at: usize| known[..known.partition_point(|it| it.start <= at)].last().is_some_and(|it| at < it.end);
    let (mut names, mut start) = (Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        let all: Vec<_> = tokens(line, 0..line.len()).collect();
        let heads = all.windows(3).filter(|three| {
            three[0].text == "fn" && three[1].kind == TokenKind::Word && three[2].text.starts_with(['(', '<'])
        });
        let is_signature = all.last().is_some_and(|last| last.text == ";") && !line.contains('{');
        let found = heads.map(|three| start + three[1].start..start + three[1].end());
        names.extend(found.filter(|name| !is_signature && !is_known(name.start)));
        start += line.len();
    }
    names
}

fn add_known(outline: &Outline, known: &mut Vec<Range<usize>>) {
    for declaration in outline {
        let is_known = match declaration.kind {
            ItemKind::Function { .. } | ItemKind::Macro | ItemKind::Invocation => true,
            ItemKind::Signature => declaration.anchor.text().ends_with(';'),
            _ => false,
        };
        known.extend(is_known.then(|| declaration.anchor.range.clone()));
        add_known(&declaration.members, known);
    }
}
