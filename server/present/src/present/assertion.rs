//! Writes claims as an assertion that compiles, and that tests exactly what they say.

use invar_domains::Interval;
use invar_engine::{Relation, VariableFact};
use invar_ir::{IntType, Notation, Symbol};

use super::Language;
use super::facts::{Claim, is_number};
use super::source_text::is_word_character;
use super::spelling::{Terms, sides};
use super::subject::Subject;

/// What the writer must know of a name.
#[derive(Clone, Copy)]
struct Operand<'a> {
    ty: IntType,
    range: Interval,
    notation: &'a Notation,
}

pub(super) struct Writer<'a> {
    pub subject: &'a Subject<'a>,
    /// The values at the place of the assertion, as far as they are known.
    pub variables: &'a [VariableFact],
}

impl Writer<'_> {
    /// The condition alone. Claims that cannot be written safely are left out.
    pub(super) fn condition<'c>(&self, claims: impl Iterator<Item = &'c Claim>) -> Option<String> {
        let mut parts: Vec<String> = Vec::new();
        for part in claims.filter_map(|claim| self.claim(claim)) {
            if !parts.contains(&part) {
                parts.push(part);
            }
        }
        let (and, or) = self.connectives();
        let needs_brackets = |part: &String| parts.len() > 1 && part.contains(or);
        let parts: Vec<_> =
            parts.iter().map(|it| if needs_brackets(it) { format!("({it})") } else { it.clone() }).collect();
        (!parts.is_empty()).then(|| parts.join(and))
    }

    pub(super) fn statement(&self, condition: &str) -> String {
        match self.language() {
            Language::C => format!("assert({condition});"),
            Language::Rust => format!("assert!({condition});"),
            Language::While => format!("assert {condition};"),
        }
    }

    fn language(&self) -> Language {
        self.subject.spelling.language
    }

    fn connectives(&self) -> (&'static str, &'static str) {
        if self.language() == Language::While { (" and ", " or ") } else { (" && ", " || ") }
    }

    fn operand(&self, name: &Symbol) -> Option<Operand<'_>> {
        if !is_place(name) {
            return None;
        }
        if let Some(known) = self.variables.iter().find(|variable| variable.name == *name) {
            let notation = self.subject.notation_at(known.declaration);
            return Some(Operand { ty: known.ty, range: known.number.interval(), notation });
        }
        let variable = self.subject.function.variables.iter().find(|variable| variable.name.as_ref() == Some(name))?;
        let ty = variable.ty.as_int()?;
        Some(Operand {
            ty,
            range: Interval::new(ty.min(), ty.max()),
            notation: self.subject.notation_at(variable.site),
        })
    }

    /// An operand that compares with integer literals.
    fn integer(&self, name: &Symbol) -> Option<Operand<'_>> {
        self.operand(name).filter(|operand| is_number(operand.ty, operand.notation, self.language()))
    }

    fn claim(&self, claim: &Claim) -> Option<String> {
        match claim {
            Claim::Linear(relation) => self.relation(relation),
            Claim::Differs(name, value) => Some(format!("{name} != {}", literal(*value, self.integer(name)?)?)),
            Claim::Among(name, values) => {
                let operand = self.integer(name)?;
                let tests = values.iter().map(|value| Some(format!("{name} == {}", literal(*value, operand)?)));
                Some(tests.collect::<Option<Vec<_>>>()?.join(self.connectives().1))
            }
            Claim::Stride { name, modulus, residue } => {
                let operand = self.integer(name)?;
                let modulus = literal(*modulus, operand)?;
                // The remainder of a negative number is negative.
                (*residue == 0 || operand.range.low >= 0).then(|| format!("{name} % {modulus} == {residue}"))
            }
            Claim::NonNull(name) if self.language() == Language::C && is_place(name) => {
                Some(if self.subject.text.contains("NULL") { format!("{name} != NULL") } else { name.to_string() })
            }
            Claim::NonNull(_) => None,
        }
    }

    fn relation(&self, relation: &Relation) -> Option<String> {
        let operands = relation.terms.iter().map(|(_, name)| self.integer(name)).collect::<Option<Vec<_>>>()?;
        match (&relation.terms[..], relation.is_equality) {
            // Compilers warn of a comparison that the type settles.
            ([(-1, _)], false) if relation.constant.saturating_neg() <= operands[0].ty.min() => return None,
            ([(-1, name)], false) => {
                return Some(format!("{name} >= {}", literal(relation.constant.checked_neg()?, operands[0])?));
            }
            ([(1, name)], false) => return Some(format!("{name} <= {}", literal(relation.constant, operands[0])?)),
            _ => {}
        }
        let (left, right) = sides(relation);
        let (operator, constant) = match (relation.is_equality, relation.constant) {
            (true, constant) => ("==", constant),
            (false, -1) => ("<", 0),
            (false, constant) => ("<=", constant),
        };
        // Nothing is subtracted, so unsigned arithmetic cannot wrap below zero.
        let (left, right) = ((left, constant.checked_neg()?.max(0)), (right, constant.max(0)));
        let widening = self.widening(&operands, [&left, &right], relation.is_equality)?;
        Some(format!("{} {operator} {}", sum(&left, widening), sum(&right, widening)))
    }

    /// The text to put around each name so that both sides are computed exactly, if there is any that does.
    fn widening(
        &self,
        operands: &[Operand],
        sides: [&(Terms, i128); 2],
        is_equality: bool,
    ) -> Option<[&'static str; 2]> {
        let ty = operands.first()?.ty;
        let [left, right] = sides.map(|side| self.range_of(side));
        // A side that is no greater than the other fits wherever the other does.
        let capped = |side: Interval, other: Interval| Interval::new(side.low, side.high.min(other.high));
        let is_unsigned = operands.iter().all(|operand| operand.range.low >= 0);
        let (left, right) = match (is_unsigned, is_equality) {
            (true, true) => (capped(left, right), capped(right, left)),
            (true, false) => (capped(left, right), right),
            (false, _) => (left, right),
        };
        let fits = |ty: IntType| [left, right].iter().all(|side| side.is_within(Interval::new(ty.min(), ty.max())));
        let is_uniform = operands.iter().all(|operand| operand.ty == ty);
        let is_bare = sides.iter().all(|(terms, constant)| *constant == 0 && matches!(terms[..], [(1, _)]));
        match self.language() {
            Language::While => Some(["", ""]),
            _ if is_uniform && fits(ty) && (is_unsigned || is_bare) => Some(["", ""]),
            Language::C if is_bare && (is_unsigned || operands.iter().all(|operand| operand.ty.signed)) => {
                Some(["", ""])
            }
            Language::C => fits(IntType::signed(62)).then_some(["(long long)", ""]),
            Language::Rust => fits(IntType::signed(126)).then_some(["(", " as i128)"]),
        }
    }

    fn range_of(&self, (terms, constant): &(Terms, i128)) -> Interval {
        let term =
            |(factor, name): &(i128, Symbol)| self.operand(name).map_or(Interval::TOP, |it| it.range.scale(*factor));
        terms.iter().map(term).fold(Interval::constant(*constant), |sum, each| sum.add(each))
    }
}

/// A variable, a path of fields or a length: something that reads the same when it is written again.
fn is_place(name: &str) -> bool {
    name.replace("->", ".")
        .trim_end_matches(".len()")
        .split('.')
        .all(|part| !part.is_empty() && part.chars().all(is_word_character))
}

fn literal(value: i128, operand: Operand) -> Option<i128> {
    let is_writable = operand.ty == IntType::UNBOUNDED || value.unsigned_abs() <= i64::MAX as u128;
    (is_writable && (operand.ty.min()..=operand.ty.max()).contains(&value)).then_some(value)
}

fn sum((terms, constant): &(Terms, i128), [before, after]: [&str; 2]) -> String {
    let product = |(factor, name): &(i128, Symbol)| match factor {
        1 => format!("{before}{name}{after}"),
        _ => format!("{factor} * {before}{name}{after}"),
    };
    let constant = (*constant != 0 || terms.is_empty()).then(|| constant.to_string());
    terms.iter().map(product).chain(constant).collect::<Vec<_>>().join(" + ")
}
