//! One text that stands for two programs: the plain one that invar reads, and the one that is compiled.
//!
//! `«text»` is compiled only, and `‹text›` is analysed only. `⟦kinds|text⟧` is a site: an operation with checks of
//! those kinds, or a place where a hint can be tested. In compiled text, `@` is the innermost site's first claim.

use std::ops::Range;

/// Replaces a range of the plain text.
#[derive(Clone, Debug)]
pub(super) struct Edit {
    pub range: Range<usize>,
    pub text: String,
    /// The site that `@` stands for.
    pub site: Option<usize>,
}

impl Edit {
    pub(super) fn replace(range: Range<usize>, text: String) -> Self {
        Self { range, text, site: None }
    }

    pub(super) fn insert(offset: usize, text: String) -> Self {
        Self::replace(offset..offset, text)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Site {
    pub range: Range<usize>,
    pub kinds: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Marked {
    pub plain: String,
    pub edits: Vec<Edit>,
    pub sites: Vec<Site>,
}

impl Marked {
    pub(super) fn parse(markup: &str) -> Self {
        let mut marked = Self::default();
        let (mut open_sites, mut analysed_from) = (Vec::new(), 0);
        let mut characters = markup.chars();
        while let Some(character) = characters.next() {
            let here = marked.plain.len();
            let mut until = |end: char| characters.by_ref().take_while(|&each| each != end).collect::<String>();
            match character {
                '«' => {
                    marked.edits.push(Edit { range: here..here, text: until('»'), site: open_sites.last().copied() })
                }
                '‹' => analysed_from = here,
                '›' => marked.edits.push(Edit::replace(analysed_from..here, String::new())),
                '⟦' => {
                    open_sites.push(marked.sites.len());
                    marked
                        .sites
                        .push(Site { range: here..here, kinds: until('|').split(',').map(Into::into).collect() });
                }
                '⟧' => open_sites.pop().into_iter().for_each(|site| marked.sites[site].range.end = here),
                _ => marked.plain.push(character),
            }
        }
        marked
    }
}

/// Insertions at one offset keep their order. An edit inside a replaced range is dropped.
pub(super) fn apply(text: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
    let (mut result, mut done) = (String::new(), 0);
    for edit in edits {
        if edit.range.start >= done {
            result += &text[done..edit.range.start];
            result += &edit.text;
            done = edit.range.end;
        }
    }
    result + &text[done..]
}
