//! Cuts a file between its items, so that an edit, or an unclosed brace, concerns one piece alone.

use std::ops::Range;
use std::sync::Arc;

use invar_syntax::Edit;

use super::{TokenKind, tokens};

/// Remembers the last text whose brackets all matched, so that an edit inside one chunk lexes little.
#[derive(Clone, Default)]
pub(crate) struct Chunker(Option<(Arc<str>, Vec<Range<usize>>)>);

impl Chunker {
    pub(crate) fn split(&mut self, text: &Arc<str>) -> Vec<Range<usize>> {
        let adjusted = self.0.take().and_then(|(old, ranges)| adjusted(&old, ranges, text));
        let (ranges, is_balanced) = adjusted.map_or_else(|| split_into_chunks(text), |ranges| (ranges, true));
        self.0 = is_balanced.then(|| (text.clone(), ranges.clone()));
        ranges
    }
}

/// The old cuts, moved, if the edited chunk is still cut from its neighbours where it was.
fn adjusted(old: &str, mut ranges: Vec<Range<usize>>, new: &str) -> Option<Vec<Range<usize>>> {
    let Some(edit) = Edit::between(old, new) else { return Some(ranges) };
    let at = ranges.iter().position(|range| range.start <= edit.start && edit.old_end < range.end)?;
    let moved = |offset: usize| offset + new.len() - old.len();
    ranges[at].end = moved(ranges[at].end);
    ranges[at + 1..].iter_mut().for_each(|range| *range = moved(range.start)..moved(range.end));
    let around = &ranges[at.saturating_sub(1)..ranges.len().min(at + 2)];
    let (start, end) = (around.first()?.start, around.last()?.end);
    let (found, is_balanced) = split_into_chunks(new.get(start..end)?);
    let is_same = found.iter().map(|range| range.start + start).eq(around.iter().map(|range| range.start));
    (is_balanced && is_same).then_some(ranges)
}

/// Also says whether all brackets match.
fn split_into_chunks(text: &str) -> (Vec<Range<usize>>, bool) {
    // Where an item seems to start, and whether every bracket before it is closed.
    let mut starts = Vec::new();
    let (mut depth, mut balanced) = (0usize, true);
    let mut previous = "";
    for token in tokens(text, 0..text.len()) {
        if matches!(previous, "}" | ";") && text[..token.start].ends_with('\n') && starts_item(token.text) {
            starts.push((token.start, depth == 0));
        }
        match token.kind {
            TokenKind::Open => depth += 1,
            TokenKind::Close if depth == 0 => balanced = false,
            TokenKind::Close => depth -= 1,
            _ => {}
        }
        previous = token.text;
    }
    // Brackets that do not match say nothing, so the first column decides alone.
    let trust_columns = !balanced || depth > 0;
    let cuts = starts.into_iter().filter(|&(_, outermost)| outermost || trust_columns).map(|(start, _)| start);
    let mut from = 0;
    (cuts.chain([text.len()]).map(|to| std::mem::replace(&mut from, to)..to).collect(), !trust_columns)
}

fn starts_item(token: &str) -> bool {
    matches!(token, "#" | "pub" | "fn" | "impl" | "struct" | "enum" | "union" | "const" | "static" | "use" | "mod")
        || matches!(token, "trait" | "type" | "unsafe" | "async" | "extern" | "macro_rules")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chunks(text: &str) -> Vec<&str> {
        split_into_chunks(text).0.into_iter().map(|range| &text[range]).collect()
    }

    #[test]
    fn a_module_stays_whole_however_it_is_indented() {
        let module = "mod m {\nfn a() {}\nfn b() {}\n}\n";
        assert_eq!(chunks(&format!("{module}#[inline]\nfn c() {{}}")), [module, "#[inline]\nfn c() {}"]);
    }

    #[test]
    fn an_edit_leaves_the_cuts_of_a_fresh_reading() {
        let text = "fn a() {}\nfn b() { 1 }\n// \"c\" */\nfn c() { \"}\" }\nuse d;\nfn e() {}\n";
        for inserted in ["x", "\"", "/*", "//", "{", "}", "'", "r#\"", "\nfn f() {}\n"] {
            for at in 0..=text.len() {
                let mut chunker = Chunker::default();
                for version in [text, &format!("{}{inserted}{}", &text[..at], &text[at..]), text] {
                    assert_eq!(chunker.split(&version.into()), split_into_chunks(version).0, "{version}");
                }
            }
        }
    }

    #[test]
    fn an_unclosed_brace_ends_at_the_next_item() {
        assert_eq!(chunks("fn a() {\n    if x {\n}\nfn b() {}"), ["fn a() {\n    if x {\n}\n", "fn b() {}"]);
    }
}
