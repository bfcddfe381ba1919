//! Cuts a file between its items, so that an edit, or an unclosed brace, concerns one piece alone.

use std::ops::Range;

use super::{TokenKind, tokens};

pub(crate) fn split_into_chunks(text: &str) -> Vec<Range<usize>> {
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
    cuts.chain([text.len()]).map(|to| std::mem::replace(&mut from, to)..to).collect()
}

fn starts_item(token: &str) -> bool {
    matches!(token, "#" | "pub" | "fn" | "impl" | "struct" | "enum" | "union" | "const" | "static" | "use" | "mod")
        || matches!(token, "trait" | "type" | "unsafe" | "async" | "extern" | "macro_rules")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chunks(text: &str) -> Vec<&str> {
        split_into_chunks(text).into_iter().map(|range| &text[range]).collect()
    }

    #[test]
    fn a_module_stays_whole_however_it_is_indented() {
        let module = "mod m {\nfn a() {}\nfn b() {}\n}\n";
        assert_eq!(chunks(&format!("{module}#[inline]\nfn c() {{}}")), [module, "#[inline]\nfn c() {}"]);
    }

    #[test]
    fn an_unclosed_brace_ends_at_the_next_item() {
        assert_eq!(chunks("fn a() {\n    if x {\n}\nfn b() {}"), ["fn a() {\n    if x {\n}\n", "fn b() {}"]);
    }
}
