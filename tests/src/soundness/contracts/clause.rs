//! Reads a `requires` hint as its user would.

use super::generator::Parameter;
use crate::soundness::report::Hint;

const COMPARISONS: [&str; 6] = ["<=", ">=", "!=", "<", ">", "="];
const ASCII: [(&str, &str); 5] = [("≤", "<="), ("≥", ">="), ("≠", "!="), ("−", "-"), ("·", "*")];

/// A constant, and a factor for each parameter. A slice stands for its length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Sum {
    pub factors: Vec<i128>,
    pub constant: i128,
}

impl Sum {
    pub(super) fn at(&self, arguments: &[i128]) -> i128 {
        let products = self.factors.iter().zip(arguments).map(|(factor, value)| factor.saturating_mul(*value));
        products.fold(self.constant, i128::saturating_add)
    }

    fn minus(&self, other: &Sum) -> Sum {
        let factors = self.factors.iter().zip(&other.factors).map(|(left, right)| left - right).collect();
        Sum { factors, constant: self.constant - other.constant }
    }
}

/// Compares a sum with zero.
#[derive(Debug)]
pub(super) struct Condition {
    pub sum: Sum,
    comparison: &'static str,
}

impl Condition {
    pub(super) fn holds(&self, arguments: &[i128]) -> bool {
        match self.sum.at(arguments) {
            ..0 => matches!(self.comparison, "<" | "<=" | "!="),
            0 => matches!(self.comparison, "<=" | "=" | ">="),
            1.. => matches!(self.comparison, ">" | ">=" | "!="),
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Contract {
    pub text: String,
    /// Whether it claims to settle every check.
    pub is_complete: bool,
    pub conditions: Vec<Condition>,
    /// A pointer's place among the parameters, and how many elements it must have.
    pub extents: Vec<(usize, Sum)>,
}

impl Contract {
    /// `None` if the hint shows no clause. A clause that is not understood is an error, or it would go untested.
    pub(super) fn read(hint: &Hint, parameters: &[Parameter]) -> Result<Option<Self>, String> {
        let mut clauses = Vec::from_iter(hint.tooltip.iter().filter_map(|line| line.strip_prefix("requires ")));
        if clauses.is_empty() {
            let listed = hint.label.split("; ").filter_map(|part| part.strip_prefix("requires "));
            clauses.extend(listed.flat_map(|list| list.split(", ")));
        }
        let is_complete = !hint.tooltip.iter().any(|line| line.starts_with("Not settled by"));
        let mut contract = Contract { text: clauses.join(", "), is_complete, ..Contract::default() };
        for clause in &clauses {
            let ascii = ASCII.iter().fold(clause.to_string(), |text, (sign, plain)| text.replace(sign, plain));
            contract.add(&ascii, parameters).ok_or_else(|| format!("cannot read the clause `{clause}`"))?;
        }
        Ok((!clauses.is_empty()).then_some(contract))
    }

    fn add(&mut self, clause: &str, parameters: &[Parameter]) -> Option<()> {
        let pointer = |name| parameters.iter().position(|each| each.name == name && each.pointee().is_some());
        if let Some(name) = clause.strip_suffix(" != NULL") {
            // No trial passes a null pointer.
            return pointer(name).map(drop);
        }
        if let Some((name, end)) = clause.split_once("[0..") {
            self.extents.push((pointer(name)?, sum(end.strip_suffix(')')?, parameters)?));
            return Some(());
        }
        let words = Vec::from_iter(clause.split(' '));
        let sides = words.split(|word| COMPARISONS.contains(word)).map(|side| sum(&side.join(" "), parameters));
        let sides = sides.collect::<Option<Vec<_>>>().filter(|sides| sides.len() > 1)?;
        let comparisons = words.iter().filter_map(|word| COMPARISONS.into_iter().find(|each| each == word));
        for (pair, comparison) in sides.windows(2).zip(comparisons) {
            self.conditions.push(Condition { sum: pair[0].minus(&pair[1]), comparison });
        }
        Some(())
    }
}

/// `2i - n + 1`, `2*len` or `2 * s.len()`.
fn sum(text: &str, parameters: &[Parameter]) -> Option<Sum> {
    let mut sum = Sum { factors: vec![0; parameters.len()], constant: 0 };
    for term in text.replace(" - ", " + -").split(" + ") {
        let (sign, term) = term.strip_prefix('-').map_or((1, term), |positive| (-1, positive));
        if let Some(number) = number(term) {
            sum.constant += sign * number;
            continue;
        }
        let (digits, name) = term.split_at(term.find(|each: char| !each.is_ascii_digit())?);
        let name = if digits.is_empty() { name } else { name.trim_start_matches([' ', '*']) };
        let is_named = |each: &Parameter| {
            each.pointee().is_none()
                && name.strip_prefix(each.name) == Some(if each.is_slice() { ".len()" } else { "" })
        };
        sum.factors[parameters.iter().position(is_named)?] +=
            sign * if digits.is_empty() { 1 } else { number(digits)? };
    }
    Some(sum)
}

fn number(word: &str) -> Option<i128> {
    let limit = |end| word.strip_suffix(end).map(|ty| ty.trim_end_matches([':', '_']));
    if let Some(ty) = limit("MAX").or(limit("MIN")) {
        let (min, max) = match ty {
            "INT" | "i32" => (i32::MIN.into(), i32::MAX.into()),
            "UINT" | "u32" => (0, u32::MAX.into()),
            "INT64" | "PTRDIFF" | "i64" | "isize" => (i64::MIN.into(), i64::MAX.into()),
            "UINT64" | "SIZE" | "u64" | "usize" => (0, u64::MAX.into()),
            _ => return None,
        };
        return Some(if word.ends_with("MAX") { max } else { min });
    }
    word.strip_prefix("0x").map_or(word.parse(), |digits| i128::from_str_radix(digits, 16)).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(label: &str, tooltip: &[&str]) -> Result<Option<Contract>, String> {
        let parameters = [("p", "int *"), ("n", "int"), ("s", "&[u8]")];
        let parameters = parameters.map(|(name, ty)| Parameter { name, ty: ty.into(), rule: "" });
        let tooltip = tooltip.iter().map(|line| line.to_string()).collect();
        Contract::read(&Hint { line: 1, kind: "requires".into(), label: label.into(), tooltip }, &parameters)
    }

    #[test]
    fn a_label_is_read_in_either_style() {
        for label in ["returns 0; requires p[0..2n − 1), −1 ≤ n < s.len()", "requires p[0..2*n - 1), -1 <= n < s.len()"]
        {
            let contract = read(label, &[]).unwrap().unwrap();
            assert_eq!(contract.extents, [(0, Sum { factors: vec![0, 2, 0], constant: -1 })]);
            let is_met = |n: &i128| contract.conditions.iter().all(|each| each.holds(&[0, *n, 2]));
            assert_eq!(Vec::from_iter((-5..5).filter(is_met)), [-1, 0, 1]);
            assert!(contract.is_complete);
        }
    }

    #[test]
    fn the_tooltip_completes_the_label() {
        let tooltip = ["requires n ≠ 0", "requires p ≠ NULL", "requires n ≤ INT_MAX − 1", "Not settled by these: …"];
        let contract = read("requires n ≠ 0 …", &tooltip).unwrap().unwrap();
        assert_eq!(contract.conditions[1].sum.constant, 1 - i128::from(i32::MAX));
        assert!(!contract.is_complete);
    }

    #[test]
    fn what_is_not_understood_is_an_error() {
        assert!(["requires n ≠ 0 …", "requires m ≤ 3", "requires n"].iter().all(|label| read(label, &[]).is_err()));
        assert!(read("returns 0", &[]).unwrap().is_none());
    }
}
