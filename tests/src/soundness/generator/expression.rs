//! Integer expressions and conditions. Their only side effects are those of calls.

use super::scope::{Parameter, Storage, Type};
use super::{Feature, Generator};

const LIMITS: [&str; 16] = [
    "127",
    "128",
    "255",
    "256",
    "32767",
    "65535",
    "2147483647",
    "2147483646",
    "0x80000000",
    "4294967295u",
    "4294967296",
    "9223372036854775807",
    "0xffffffffffffffff",
    "1u",
    "3ul",
    "'a'",
];

/// The kinds of a binary operator's checks and the macro that makes them, if it can fail.
pub(super) fn checks_of(operator: &str) -> Option<(&'static str, &'static str)> {
    Some(match operator {
        "+" => ("overflow", "INVAR_ADD"),
        "-" => ("overflow", "INVAR_SUB"),
        "*" => ("overflow", "INVAR_MUL"),
        "/" => ("overflow,division", "INVAR_DIV"),
        "%" => ("overflow,division", "INVAR_REM"),
        "<<" => ("overflow,shift", "INVAR_SHL"),
        ">>" => ("overflow,shift", "INVAR_SHR"),
        _ => return None,
    })
}

pub(super) fn binary(left: &str, operator: &str, right: &str) -> String {
    match checks_of(operator) {
        Some((kinds, check)) => format!("⟦{kinds}|(«{check}(@, »{left}‹ {operator} ›«, »{right}«)»)⟧"),
        None => format!("({left} {operator} {right})"),
    }
}

pub(super) fn negated(operand: &str) -> String {
    format!("⟦overflow|(‹-›«INVAR_SUB(@, 0, »{operand}«)»)⟧")
}

pub(super) fn number(value: i64) -> String {
    if value < 0 { format!("⟦overflow|({value})⟧") } else { value.to_string() }
}

impl Generator {
    pub(super) fn constant(&mut self) -> String {
        match self.random.below(12) {
            0 | 1 if self.has(Feature::Limits) => self.random.pick(&LIMITS).into(),
            2 => self.random.pick(&["16", "100", "E0_C", "E1_A", "sizeof(short)"]).into(),
            3 => number(self.random.between(-9, -1)),
            _ => number(self.random.between(0, 8)),
        }
    }

    pub(super) fn variable(&mut self) -> String {
        self.random.find(&self.scope.scalars, |_| true).map_or("1".into(), |scalar| scalar.text)
    }

    /// An expression whose range is small and known.
    pub(super) fn bounded(&mut self, depth: usize) -> String {
        let operand = if self.random.one_in(2) { "ext_input()".into() } else { self.expression(depth) };
        match self.random.below(4) {
            0 => binary(&operand, "%", &number(self.random.between(2, 9))),
            1 => format!("(int){}", binary(&format!("(unsigned){operand}"), "%", &number(self.random.between(2, 9)))),
            _ => format!("(int)({operand} & {})", self.random.pick(&[1, 3, 3, 7, 6, 12, 15])),
        }
    }

    /// `y + 1`, `y - z`, `2 * y + z`: what relations are made of.
    pub(super) fn linear(&mut self) -> String {
        let (first, sign) = (self.variable(), self.random.pick(&["+", "+", "-"]));
        let first = if self.random.one_in(6) { binary(&number(self.random.between(2, 3)), "*", &first) } else { first };
        match self.random.below(5) {
            0 => first,
            1 | 2 => binary(&first, sign, &number(self.random.between(1, 3))),
            _ => binary(&first, sign, &self.variable()),
        }
    }

    pub(super) fn expression(&mut self, depth: usize) -> String {
        if depth == 0 {
            return if self.random.one_in(4) { self.constant() } else { self.variable() };
        }
        let inner = self.random.below(depth);
        let found = match self.random.below(26) {
            0..3 => Some(self.linear()),
            3..9 => {
                let (left, operator) = (self.expression(inner), self.operator());
                Some(binary(&left, operator, &self.right_operand(operator, inner)))
            }
            9 | 10 => Some(format!("({}){}", Type::any(&mut self.random), self.expression(depth - 1))),
            11 => Some(self.unary(inner)),
            12 => {
                Some(format!("({} ? {} : {})", self.condition(inner), self.expression(inner), self.expression(inner)))
            }
            13 => Some(self.condition(inner)),
            14 => Some(self.bounded(inner)),
            15..20 => self.memory_place(inner, false).map(|place| place.text),
            20..23 => self.call(inner),
            23 => self.late_read(),
            24 => Some(self.idiom()),
            _ => None,
        };
        found.unwrap_or_else(|| self.expression(0))
    }

    pub(super) fn operator(&mut self) -> &'static str {
        match self.random.below(3) {
            0 if self.has(Feature::Bits) => self.random.pick(&["&", "&", "|", "^", "<<", ">>", ">>"]),
            1 if self.has(Feature::Division) => self.random.pick(&["/", "%"]),
            _ => self.random.pick(&["+", "+", "-", "-", "*"]),
        }
    }

    /// Mostly one that keeps the operation from failing, so that runs get far.
    pub(super) fn right_operand(&mut self, operator: &str, depth: usize) -> String {
        match (operator, self.random.below(8)) {
            ("/" | "%", 0..4) => number(self.random.pick(&[1, 2, 2, 3, 4, 8, 10, -1, -2])),
            ("/" | "%", 4 | 5) => format!("({} | 1)", self.expression(depth)),
            ("<<" | ">>", 0..5) => number(self.random.pick(&[0, 1, 1, 2, 3, 4, 8, 24, 31])),
            ("<<" | ">>", 5 | 6) => format!("({} & {})", self.expression(depth), self.random.pick(&[3, 7, 31])),
            ("&" | "|" | "^" | "*", 0..4) => self.constant(),
            _ => self.expression(depth),
        }
    }

    fn unary(&mut self, depth: usize) -> String {
        let operand = self.expression(depth);
        match self.random.pick(&["-", "~", "!"]) {
            "-" => negated(&format!("({operand})")),
            operator => format!("({operator}{operand})"),
        }
    }

    /// What the analysis has special rules for.
    fn idiom(&mut self) -> String {
        let (a, b) = (self.variable(), self.variable());
        match self.random.below(9) {
            0 => binary(&binary(&a, "+", &b), "/", "2"),
            1 => binary(&a, "+", &binary(&binary(&b, "-", &a), "/", "2")),
            2 => binary(&binary(&a, "+", &b), ">>", "1"),
            3 => format!("({a} < {b} ? {a} : {b})"),
            4 => format!("({a} & {})", binary(&b, "-", "1")),
            5 => format!("({b} > 0 ? {} : 0)", binary(&a, "%", &b)),
            6 => format!("abs((short){a})"),
            7 => format!("(long)((signed char){a} * {})", self.random.pick(&["0.75", "2.5f", "1e3"])),
            _ => format!("({a} ?: {b})"),
        }
    }

    fn late_read(&mut self) -> Option<String> {
        let name = self.scope.late.as_ref()?;
        Some(format!("⟦uninitialized|(«invar_visit(@, !{name}_is_set), »{name})⟧"))
    }

    pub(super) fn condition(&mut self, depth: usize) -> String {
        let comparison = self.random.pick(&["<", "<", "<=", "<=", ">", ">=", "==", "!="]);
        let equality = self.random.pick(&["==", "!="]);
        match self.random.below(20) {
            0..4 if depth > 0 => {
                let (left, right) = (self.condition(depth - 1), self.condition(depth - 1));
                format!("({left} {} {right})", self.random.pick(&["&&", "&&", "||", "||", "&", "|"]))
            }
            4 if depth > 0 => format!("(!{})", self.condition(depth - 1)),
            0..7 => format!("({} {comparison} {})", self.variable(), self.constant()),
            7..10 => format!("({} {comparison} {})", self.linear(), self.variable()),
            10 | 11 => format!("({} {comparison} {})", self.variable(), self.variable()),
            12 => format!("({}{})", self.random.pick(&["", "!"]), self.variable()),
            13 => {
                let operator = self.random.pick(&["&", "%", ">>", "/", "*", "|"]);
                let part = binary(&self.variable(), operator, &number(self.random.between(1, 6)));
                format!("({part} {} {})", self.random.pick(&[equality, comparison]), self.random.between(0, 2))
            }
            14 => "(ext_input() & 1)".into(),
            15 | 16 if !self.scope.pointers.is_empty() => {
                let (a, b) = (self.random.pick(&self.scope.pointers).name, self.random.pick(&self.scope.pointers).name);
                if self.random.one_in(2) {
                    format!("({a} {equality} 0)")
                } else {
                    format!("((void *){a} {equality} {b})")
                }
            }
            _ => format!("({} {comparison} {})", self.expression(depth + 1), self.expression(depth)),
        }
    }

    pub(super) fn call(&mut self, depth: usize) -> Option<String> {
        let reach = if self.random.one_in(16) { self.functions.len() } else { self.current };
        let (has_calls, file) = (self.has(Feature::Calls), self.out.file);
        let callee =
            self.random.find(&self.functions[..reach], |function| has_calls && function.is_visible_in(file))?;
        let mut arguments = Vec::new();
        for parameter in &callee.parameters {
            arguments.push(match parameter {
                Parameter::Integer(_) => self.expression(depth),
                Parameter::Pointer => self.address(false),
                Parameter::Span => self.span(self.cell, false)?,
                Parameter::Record => self.random.find(&self.scope.records, |_| true)?,
                Parameter::Node => self.node(),
                Parameter::RecordPointer => self.record_address(),
            });
        }
        let name = match self.random.below(4) {
            0 if callee.is_unary && self.scope.has_hook => "g_hook".into(),
            1 if callee.is_unary => {
                let other =
                    self.random.find(&self.functions[..reach], |each| each.is_unary && each.is_visible_in(file))?;
                format!("({} ? {} : {})", self.condition(0), callee.name, other.name)
            }
            _ => callee.name,
        };
        Some(format!("⟦precondition|«INVAR_CALL(@, »{name}({})«)»⟧", arguments.join(", ")))
    }

    /// Generates with a private variable out of sight, so that the caller may change it in the same expression.
    pub(super) fn with_private<T>(&mut self, write: impl FnOnce(&mut Self, &str) -> T) -> Option<T> {
        let chosen = self.random.find(&self.scope.scalars, |scalar| scalar.storage == Storage::Private)?;
        let all = self.scope.scalars.clone();
        self.scope.scalars.retain(|scalar| scalar.text != chosen.text);
        let written = write(self, &chosen.text);
        self.scope.scalars = all;
        Some(written)
    }
}
