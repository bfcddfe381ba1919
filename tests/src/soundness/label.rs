//! Reads a hint as its user would, and writes each of its facts as a C condition.

use super::text::{first_word, is_word_character, known_bits};

/// The variable that holds the result where a `returns` hint is tested.
pub(super) const RESULT: &str = "invar_result";
const COMPARISONS: [(char, &str); 6] = [('≤', "<="), ('≥', ">="), ('≠', "!="), ('=', "=="), ('<', "<"), ('>', ">")];

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Fact {
    pub text: String,
    pub condition: String,
}

/// The facts of `0 ≤ i < n, j ∈ [0, 30], even` or of `returns [0, n)`. What cannot be named in C is left out.
pub(super) fn facts(label: &str) -> Vec<Fact> {
    let label = label.trim_end_matches(" …");
    let returned = label.strip_prefix("returns ");
    let reader = Reader { is_contract: returned.is_some() };
    let mut subject = returned.map(|_| "result");
    let mut facts = Vec::new();
    for piece in split_outside_brackets(returned.unwrap_or(label)) {
        let starts_with_name = piece.starts_with(|each: char| each.is_ascii_alphabetic() || each == '*' || each == '_');
        let is_quality = ["even", "odd", "multiple"].contains(&first_word(piece))
            || piece.starts_with(['≠', '≡'])
            || known_bits(piece).is_some();
        let mut predicate = piece;
        if !reader.is_contract && !is_quality {
            subject = None;
            if let Some((name, rest)) = piece.split_once(' ').filter(|_| starts_with_name) {
                (subject, predicate) = (Some(name), rest);
            }
        }
        let condition = match subject {
            Some(subject) => reader.predicate(subject, predicate),
            None if is_quality => None,
            None => reader.chain(piece),
        };
        facts.extend(condition.map(|condition| Fact { text: format!("`{piece}` in the hint `{label}`"), condition }));
    }
    facts
}

fn split_outside_brackets(text: &str) -> Vec<&str> {
    let (mut pieces, mut depth, mut start, mut is_quoted) = (Vec::new(), 0, 0, false);
    for (at, character) in text.char_indices() {
        match character {
            '\'' if !text[..at].ends_with('\\') || text[..at].ends_with("\\\\") => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '[' | '{' | '(' => depth += 1,
            ']' | '}' | ')' => depth -= 1,
            ',' if depth == 0 => pieces.push(text[std::mem::replace(&mut start, at + 1)..at].trim()),
            _ => {}
        }
    }
    pieces.push(text[start..].trim());
    pieces
}

fn wide(number: i128) -> String {
    format!("((invar_wide){} << 64 | {}u)", number >> 64, number as u64)
}

struct Reader {
    /// Names then stand for the result and for the parameters as they were on entry.
    is_contract: bool,
}

impl Reader {
    fn predicate(&self, subject: &str, predicate: &str) -> Option<String> {
        if let Some(condition) = self.pointer(subject, predicate) {
            return Some(condition);
        }
        let value = self.sum(subject)?;
        if let Some((clear, set)) = known_bits(predicate) {
            return Some(format!("({value} & {}) == 0 && (~{value} & {}) == 0", wide(clear), wide(set)));
        }
        let predicate = predicate.trim_start_matches("is ").trim_start_matches("a multiple").trim_start_matches("∈ ");
        let stride = |modulus: &str, residue: &str| {
            let (modulus, residue) = (self.sum(modulus)?, self.sum(residue)?);
            Some(format!("({value} % {modulus} - {residue}) % {modulus} == 0"))
        };
        if let Some(modulus) = predicate.trim_start_matches("multiple").strip_prefix(" of ") {
            return stride(modulus, "0");
        }
        let inner = || split_outside_brackets(&predicate[1..predicate.len() - 1]);
        match predicate.chars().next()? {
            _ if predicate == "even" => stride("2", "0"),
            _ if predicate == "odd" => stride("2", "1"),
            '≡' => {
                let (residue, modulus) = predicate.strip_prefix("≡ ")?.strip_suffix(')')?.split_once(" (mod ")?;
                stride(modulus, residue)
            }
            '[' => {
                let [low, high] = inner()[..] else { return None };
                let below = if predicate.ends_with(']') { "<=" } else { "<" };
                Some(format!("{} <= {value} && {value} {below} {}", self.sum(low)?, self.sum(high)?))
            }
            '{' => {
                let members = inner().into_iter().map(|member| Some(format!("{value} == {}", self.sum(member)?)));
                Some(members.collect::<Option<Vec<_>>>()?.join(" || "))
            }
            first if self.is_contract && !COMPARISONS.iter().any(|each| each.0 == first) => {
                self.chain(&format!("{subject} = {predicate}"))
            }
            _ => self.chain(&format!("{subject} {predicate}")),
        }
    }

    /// `NULL or a new object`, `→ 2 to 8 elements`.
    fn pointer(&self, subject: &str, predicate: &str) -> Option<String> {
        let (pointer, older) = if self.is_contract { (RESULT, "invar_older") } else { (subject, "0") };
        let predicate = predicate.trim_start_matches("→ ");
        let target = predicate.trim_start_matches("NULL or ");
        let bytes = format!("invar_new_bytes({pointer}, {older})");
        let between = |low, high| {
            format!("{low} * (long)sizeof *{pointer} <= {bytes} && {bytes} <= {high} * (long)sizeof *{pointer}")
        };
        let condition = match target.split(' ').collect::<Vec<_>>()[..] {
            ["NULL"] => format!("!{pointer}"),
            ["non-null"] => format!("!!{pointer}"),
            ["a", "new", "object"] => format!("{bytes} >= 0"),
            ["a", "string", "literal"] => format!("invar_is_read_only({pointer})"),
            [count, "elements"] | [count, "new", "elements"] => between(count, count),
            [low, "to", high, "elements"] => between(low, high),
            _ => return None,
        };
        Some(if target == predicate { condition } else { format!("!{pointer} || {condition}") })
    }

    /// `0 ≤ i < n`.
    fn chain(&self, text: &str) -> Option<String> {
        let (mut sides, mut operators) = (vec![String::new()], Vec::new());
        for word in text.split(' ') {
            match COMPARISONS.iter().find(|(symbol, _)| word.chars().eq([*symbol])) {
                Some((_, operator)) => {
                    operators.push(operator);
                    sides.push(String::new());
                }
                None => *sides.last_mut()? += &format!("{word} "),
            }
        }
        let sides = sides.iter().map(|side| self.sum(side.trim())).collect::<Option<Vec<_>>>()?;
        let links =
            sides.windows(2).zip(operators).map(|(pair, operator)| format!("{} {operator} {}", pair[0], pair[1]));
        Some(links.collect::<Vec<_>>().join(" && ")).filter(|condition| !condition.is_empty())
    }

    /// `2i − n + 1`, over integers that are wide enough not to wrap.
    fn sum(&self, text: &str) -> Option<String> {
        if text.starts_with('\'') && text.ends_with('\'') {
            return Some(text.into());
        }
        let terms = text.split(' ').enumerate().map(|(index, word)| match word {
            "+" | "−" if index % 2 == 1 => Some(word.replace('−', "-")),
            _ if index % 2 == 1 => None,
            _ => match word.strip_prefix(['−', '-']) {
                Some(negated) => Some(format!("-{}", self.term(negated)?)),
                None => self.term(word),
            },
        });
        Some(format!("({})", terms.collect::<Option<Vec<_>>>()?.join(" ")))
    }

    fn term(&self, word: &str) -> Option<String> {
        if let Some(digits) = word.strip_prefix("0x") {
            return i128::from_str_radix(digits, 16).ok().map(wide);
        }
        let name = word.trim_start_matches(|each: char| each.is_ascii_digit());
        let factor = wide(if name.len() == word.len() { 1 } else { word[..word.len() - name.len()].parse().ok()? });
        let name = name.trim_start_matches('·');
        let is_path = name.replace("->", ".").chars().all(|each| is_word_character(each) || each == '.' || each == '*');
        Some(match name {
            "" | "true" => factor,
            "false" => "0".into(),
            "result" if self.is_contract => format!("{factor} * {RESULT}"),
            _ if !is_path || name == "NULL" => return None,
            _ if self.is_contract && name.starts_with(char::is_lowercase) => format!("{factor} * {name}_on_entry"),
            _ => format!("{factor} * {name}"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::facts;

    fn conditions(label: &str) -> Vec<String> {
        let plain = |text: String| text.replace("((invar_wide)0 << 64 | ", "").replace("u)", "").replace("1 * ", "");
        facts(label).into_iter().map(|fact| plain(fact.condition)).collect()
    }

    #[test]
    fn labels_become_conditions() {
        assert_eq!(conditions("0 ≤ i < n, j = 2i − 1 …"), ["(0) <= (i) && (i) < (n)", "(j) == (2 * i - 1)"]);
        assert_eq!(conditions("low ≤ middle < high"), ["(low) <= (middle) && (middle) < (high)"]);
        assert_eq!(conditions("x ∈ {−4, 4}, even"), ["(x) == (-4) || (x) == (4)", "((x) % (2) - (0)) % (2) == 0"]);
        assert_eq!(conditions("returns [0, n)"), ["(0) <= (invar_result) && (invar_result) < (n_on_entry)"]);
        assert_eq!(conditions("returns {0, -EIO}"), ["(invar_result) == (0) || (invar_result) == (-EIO)"]);
        assert_eq!(conditions("x has bit 0x1 set, bits 0x6 clear")[1], "((x) & 6) == 0 && (~(x) & 0) == 0");
        assert_eq!(
            conditions("returns NULL or a string literal"),
            ["!invar_result || invar_is_read_only(invar_result)"]
        );
        assert_eq!(conditions("p → NULL or 2 to 8 elements, a[i] = 3").len(), 1);
    }
}
