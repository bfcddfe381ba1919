//! The little that the instrumenter needs to know about C text.

use std::ops::Range;

use super::report::Extent;

pub(super) fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// Makes `{JOB_IDLE, JOB_BUSY}` of `JOB_{IDLE, BUSY}`.
pub(super) fn with_whole_names(label: &str) -> String {
    let Some((before, rest)) = label.split_once("_{") else { return label.into() };
    let (members, after) = rest.split_once('}').unwrap_or((rest, ""));
    let (start, prefix) = before.split_at(before.trim_end_matches(is_word_character).len());
    let names: Vec<_> = members.split(", ").map(|member| format!("{prefix}_{member}")).collect();
    format!("{start}{{{}}}{}", names.join(", "), with_whole_names(after))
}

/// The masks of the bits that are clear and that are set, in `bit 0x1 set`, `bits 0x6 clear` or `only bits 0x70`.
pub(super) fn known_bits(phrase: &str) -> Option<(i128, i128)> {
    let mask = |word: &str| i128::from_str_radix(word.strip_prefix("0x")?, 16).ok();
    match phrase.trim_start_matches("has ").trim_start_matches("with ").split(' ').collect::<Vec<_>>()[..] {
        ["bit" | "bits", word, "set"] => Some((0, mask(word)?)),
        ["bit" | "bits", word, "clear"] => Some((mask(word)?, 0)),
        ["only", "bit" | "bits", word] => Some((!mask(word)?, 0)),
        _ => None,
    }
}

/// The identifier or number that `text` starts with.
pub(super) fn first_word(text: &str) -> &str {
    text.split(|each| !is_word_character(each)).next().unwrap_or_default()
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|each| !is_word_character(each)).filter(|word| !word.is_empty())
}

pub(super) struct Text<'a> {
    pub all: &'a str,
    line_starts: Vec<usize>,
}

impl<'a> Text<'a> {
    pub(super) fn new(all: &'a str) -> Self {
        Self { all, line_starts: [0].into_iter().chain(all.match_indices('\n').map(|(at, _)| at + 1)).collect() }
    }

    pub(super) fn offset(&self, line: usize, column: usize) -> usize {
        let start = self.line_starts.get(line - 1).copied().unwrap_or(self.all.len());
        self.all[start..].char_indices().nth(column - 1).map_or(self.all.len(), |(at, _)| start + at)
    }

    pub(super) fn range(&self, extent: Extent) -> Range<usize> {
        self.offset(extent.line, extent.column)..self.offset(extent.end_line, extent.end_column)
    }

    pub(super) fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// The full expression around an offset, roughly: the text between the nearest semicolons or braces.
    pub(super) fn statement_around(&self, offset: usize) -> Range<usize> {
        let ends = [';', '{', '}'];
        let start = self.all[..offset].rfind(ends).map_or(0, |at| at + 1);
        start..self.all[offset..].find(ends).map_or(self.all.len(), |at| offset + at)
    }

    pub(super) fn has_call_around(&self, offset: usize) -> bool {
        let statement = &self.all[self.statement_around(offset)];
        statement.match_indices('(').any(|(at, _)| {
            let before = statement[..at].trim_end().rsplit(|each| !is_word_character(each)).next().unwrap_or_default();
            !["", "if", "for", "while", "switch", "return", "sizeof"].contains(&before)
        })
    }

    /// Whether `name` is changed somewhere in the expression around `offset`, other than by an assignment that
    /// encloses it. C leaves open whether such a change comes before or after what happens at `offset`.
    pub(super) fn changes_beside(&self, name: &str, offset: usize) -> bool {
        let statement = self.statement_around(offset);
        self.all[statement.clone()].match_indices(name).any(|(at, _)| {
            let at = statement.start + at;
            let (before, after) = (&self.all[statement.start..at], &self.all[at + name.len()..statement.end]);
            if at == offset || before.ends_with(is_word_character) || after.starts_with(is_word_character) {
                return false;
            }
            let (before, after) = (before.trim_end_matches(['(', ' ']), after.trim_start_matches([')', ' ']));
            let operator = after.trim_start_matches(['+', '-', '*', '/', '%', '&', '|', '^']);
            let assigns = operator.starts_with('=') && !operator.starts_with("==")
                || after.starts_with("<<=")
                || after.starts_with(">>=");
            let steps = ["++", "--"].iter().any(|step| before.ends_with(step) || after.starts_with(step));
            steps || assigns && !before.trim().is_empty()
        })
    }

    /// The offset just after the `case 1:` or `label:` that stands at `offset`, if one does.
    pub(super) fn after_label(&self, offset: usize) -> Option<usize> {
        let rest = self.all[offset..].trim_start();
        let word = first_word(rest);
        let is_label = word == "case" || !word.is_empty() && rest[word.len()..].trim_start().starts_with(':');
        let colon = rest.match_indices(':').find(|(at, _)| !rest[at + 1..].starts_with('\''))?.0;
        is_label.then_some(self.all.len() - rest.len() + colon + 1)
    }
}
