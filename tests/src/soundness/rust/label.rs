//! Reads a hint in Rust's spelling as its user would.

use super::templates::NAMES;
use crate::soundness::claim::Test;
use crate::soundness::text::known_bits;

/// The variable that holds the result, or the integer in it, where a `returns` hint is tested.
const RESULT: &str = "result";

/// A test of the values that have these names.
pub(super) type Fact = (Vec<String>, Test);

/// Names with their factors, and a constant.
type Sum = (Vec<(i128, String)>, i128);

/// The facts of `0 ≤ i < v.len(), j ∈ 0..=30, even`. What is not about integers is left out.
pub(super) fn facts(label: &str) -> Vec<Fact> {
    let label = &without_characters(label.trim_end_matches(" …"));
    let label = &label.strip_prefix("returns ").map_or(label.clone(), about_result);
    let (mut facts, mut subject, mut depth) = (Vec::new(), RESULT, 0);
    let is_separator = |each| {
        depth += i32::from(each == '{') - i32::from(each == '}');
        each == ',' && depth == 0
    };
    for piece in label.split(is_separator).map(str::trim) {
        let (first, rest) = piece.split_once(' ').unwrap_or((piece, ""));
        let is_quality = is_quality(piece);
        // In a chain such as `0 ≤ result < n`, the subject stands second.
        subject = if is_quality || piece.contains(RESULT) { subject } else { first };
        match test_of(if is_quality { piece } else { rest }) {
            Some(test) => facts.push((vec![subject.to_owned()], test)),
            None => facts.extend(chain(piece).unwrap_or_default()),
        }
    }
    facts
}

fn is_quality(piece: &str) -> bool {
    ["even", "odd", "multiple", "≠", "≡"].iter().any(|word| piece.split(' ').next() == Some(word))
        || known_bits(piece).is_some()
}

/// What follows `returns`, as a fact about [`RESULT`].
fn about_result(said: &str) -> String {
    let some = said.strip_prefix("None or Some(").and_then(|rest| rest.strip_suffix(')'));
    let said = some.or(said.strip_prefix("Ok(").and_then(|rest| rest.strip_suffix(") or Err"))).unwrap_or(said);
    let (first, rest) = said.split_at(said.find(", ").filter(|_| !said.starts_with('{')).unwrap_or(said.len()));
    let first = match (first.split_once("..="), first.split_once("..")) {
        (Some((low, high)), _) => format!("{low} ≤ {RESULT} ≤ {high}"),
        (_, Some((low, end))) => format!("{low} ≤ {RESULT} < {end}"),
        _ if is_quality(first) => first.into(),
        _ if first.contains(" | ") => format!("{RESULT} ∈ {{{}}}", first.replace(" |", ",")),
        _ if first.starts_with('{') => format!("{RESULT} ∈ {first}"),
        _ if first.starts_with(['≤', '≥', '<']) => format!("{RESULT} {first}"),
        _ => format!("{RESULT} = {first}"),
    };
    first + rest
}

/// With a number for each character or byte in quotes.
fn without_characters(label: &str) -> String {
    let Some((before, rest)) = label.split_once('\'') else { return label.into() };
    let length = rest.char_indices().skip(if rest.starts_with('\\') { 2 } else { 1 }).find(|each| each.1 == '\'');
    let (quoted, after) = rest.split_at(length.map_or(rest.len(), |each| each.0));
    let value = match quoted {
        "\\n" => 10,
        "\\r" => 13,
        "\\t" => 9,
        "\\0" => 0,
        _ if quoted.starts_with("\\u") => {
            u32::from_str_radix(quoted[2..].trim_matches(['{', '}']), 16).unwrap_or(u32::MAX)
        }
        _ => quoted.chars().last().map_or(u32::MAX, u32::from),
    };
    format!("{}{value}{}", before.trim_end_matches('b'), without_characters(after.get(1..).unwrap_or_default()))
}

fn test_of(predicate: &str) -> Option<Test> {
    if let Some((zeros, ones)) = known_bits(predicate) {
        return Some(Test::Bits { zeros, ones });
    }
    let predicate = predicate.trim_start_matches("is ").trim_start_matches("a ");
    let stride = |modulus, residue| Some(Test::Stride { modulus, residue });
    match predicate.split_once(' ').unwrap_or((predicate, "")) {
        ("even", _) => stride(2, 0),
        ("odd", _) => stride(2, 1),
        ("multiple", rest) => stride(constant(rest.strip_prefix("of ")?)?, 0),
        ("≡", rest) => {
            let (residue, modulus) = rest.strip_suffix(')')?.split_once(" (mod ")?;
            stride(constant(modulus)?, constant(residue)?)
        }
        ("≠", hole) => constant(hole).map(Test::Excludes),
        ("∈", set) => match set.split_once("..=") {
            Some((low, high)) => {
                Some(Test::Linear { low: constant(low)?, high: constant(high)?, coefficients: vec![1] })
            }
            None => set.trim_matches(['{', '}']).split(", ").map(constant).collect::<Option<_>>().map(Test::Among),
        },
        _ => None,
    }
}

/// `0 ≤ i < n`.
fn chain(text: &str) -> Option<Vec<Fact>> {
    const COMPARISONS: [char; 5] = ['≤', '≥', '=', '<', '>'];
    let sides: Vec<Sum> = text.split(COMPARISONS).map(sum).collect::<Option<_>>()?;
    let link = |(pair, operator): (&[Sum], &str)| {
        let negated = pair[1].0.iter().map(|(factor, name)| (-factor, name.clone()));
        let (coefficients, names) = pair[0].0.iter().cloned().chain(negated).unzip();
        let limit = pair[1].1.checked_sub(pair[0].1)?;
        let (low, high) = match operator {
            "≤" => (i128::MIN, limit),
            "<" => (i128::MIN, limit - 1),
            "≥" => (limit, i128::MAX),
            ">" => (limit + 1, i128::MAX),
            _ => (limit, limit),
        };
        Some((names, Test::Linear { low, high, coefficients }))
    };
    sides.windows(2).zip(text.matches(COMPARISONS)).map(link).collect()
}

fn constant(text: &str) -> Option<i128> {
    sum(text).filter(|(terms, _)| terms.is_empty()).map(|(_, constant)| constant)
}

/// `2 * i - n + 1`.
fn sum(text: &str) -> Option<Sum> {
    let (mut terms, mut total) = (Vec::new(), 0i128);
    for term in text.trim().replace(" - ", " + -").split(" + ") {
        let (sign, term) = term.strip_prefix('-').map_or((1, term), |positive| (-1, positive));
        match (term.split_once(" * "), number(term)) {
            (Some((factor, name)), _) => terms.push((sign * number(factor)?, name.to_owned())),
            (None, Some(number)) => total = total.checked_add(sign * number)?,
            (None, None) => terms.push((sign, term.to_owned())),
        }
    }
    Some((terms, total))
}

fn number(word: &str) -> Option<i128> {
    if let Some(&(_, value)) = NAMES.iter().find(|(name, _)| *name == word) {
        return Some(value);
    }

    if let Some((ty, end)) = word.split_once("::") {
        let bits: u32 = if ty.ends_with("size") { usize::BITS } else { ty.get(1..)?.parse().ok()? };
        let limit = 1i128 << (bits - u32::from(ty.starts_with('i')));
        return Some(if end == "MAX" { limit - 1 } else { -limit });
    }
    match word {
        "false" | "true" => Some((word == "true").into()),
        _ => word.strip_prefix("0x").map_or(word.parse(), |digits| i128::from_str_radix(digits, 16)).ok(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn labels_become_tests() {
        let read = |label| format!("{:?}", super::facts(label)).replace(&i128::MIN.to_string(), "_");
        assert_eq!(
            read("2 * i < v.len() - 1"),
            r#"[(["i", "v.len()"], Linear { low: _, high: -2, coefficients: [2, -1] })]"#
        );
        assert_eq!(read("returns None or Some('\\n' | b'a')"), r#"[(["result"], Among([10, 97]))]"#);
        assert_eq!(read("returns {Waiting, Lost}"), r#"[(["result"], Among([2, 9]))]"#);
        assert_eq!(read("returns with bit 0x4 set"), r#"[(["result"], Bits { zeros: 0, ones: 4 })]"#);
        assert_eq!(super::facts("returns 0..n, even").len(), 3);
        assert_eq!(
            read("x ∈ {-4, 0xF}, odd"),
            r#"[(["x"], Among([-4, 15])), (["x"], Stride { modulus: 2, residue: 1 })]"#
        );
    }
}
