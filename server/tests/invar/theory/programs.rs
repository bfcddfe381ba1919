//! Random While programs.

use invar_tests::random::Random;

const VARIABLES: [&str; 4] = ["a", "b", "c", "d"];

pub(super) struct Generator {
    random: Random,
    /// The functions that may be called here.
    callees: &'static [&'static str],
}

impl Generator {
    pub(super) fn new(seed: u64) -> Self {
        Self { random: Random::new(seed), callees: &[] }
    }

    pub(super) fn below(&mut self, limit: usize) -> usize {
        self.random.below(limit)
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        self.random.pick(choices)
    }

    pub(super) fn program(&mut self) -> String {
        let mut text = String::new();
        if self.below(3) == 0 {
            text += &format!("fn f(a, b) {{\narray t[4];\n{}return {};\n}}\n", self.statements(1), self.expression(2));
            let (base, step) = (self.expression(1), self.pick(&["+ 1", "+ b", "* 2", "- a", ""]));
            text += &format!(
                "fn g(a, b) {{\narray t[4];\nif (a <= 0) {{ return {base}; }}\nreturn g(a - 1, b + 1) {step};\n}}\n"
            );
            self.callees = &["f", "g"];
        }
        text += "array t[4];\n";
        for name in VARIABLES {
            text += &format!("{name} := {};\n", self.expression(0));
        }
        text + &self.statements(2) + &self.statements(2) + "print a;\n"
    }

    fn statements(&mut self, depth: u32) -> String {
        (0..=self.below(3)).map(|_| self.statement(depth)).collect()
    }

    fn statement(&mut self, depth: u32) -> String {
        let name = self.pick(&VARIABLES);
        match self.below(if depth == 0 { 10 } else { 17 }) {
            0..4 => format!("{name} := {};\n", self.expression(2)),
            4..8 => format!("{name} := {name} {} {};\n", self.pick(&["+", "+", "-", "*"]), self.expression(0)),
            8 => format!("t[{}] := {};\n", self.subscript(), self.expression(1)),
            9 => format!("{} {} or {};\n", self.pick(&["assume", "assert"]), self.condition(0), self.condition(0)),
            10 | 11 => format!("if ({}) {{\n{}}}\n", self.condition(1), self.statements(depth - 1)),
            12 | 13 => {
                let (then, otherwise) = (self.statements(depth - 1), self.statements(depth - 1));
                format!("if ({}) {{\n{then}}} else {{\n{otherwise}}}\n", self.condition(1))
            }
            14 => format!("while (input() > 0 and {}) {{\n{}}}\n", self.condition(0), self.statements(depth - 1)),
            _ => {
                let (order, step) = [("<", "+ 1"), ("<=", "+ 2"), (">", "- 1"), ("!=", "+ 1")][self.below(4)];
                let (limit, body) = (self.expression(0), self.statements(depth - 1));
                format!("while ({name} {order} {limit}) {{\n{body}{name} := {name} {step};\n}}\n")
            }
        }
    }

    fn condition(&mut self, depth: u32) -> String {
        match self.below(if depth == 0 { 5 } else { 8 }) {
            0..4 => {
                let (left, order) = (self.pick(&VARIABLES), self.pick(&["<", "<=", "=", "!=", ">", ">="]));
                format!("{left} {order} {}", self.expression(depth))
            }
            4 => format!("{} % {} = {}", self.pick(&VARIABLES), self.pick(&["2", "3"]), self.pick(&["0", "1"])),
            5 => format!("not ({})", self.condition(depth - 1)),
            _ => format!("({} {} {})", self.condition(depth - 1), self.pick(&["and", "or"]), self.condition(depth - 1)),
        }
    }

    fn subscript(&mut self) -> String {
        if self.below(2) == 0 { self.below(4).to_string() } else { format!("({} % 4 + 4) % 4", self.pick(&VARIABLES)) }
    }

    fn expression(&mut self, depth: u32) -> String {
        match self.below(if depth == 0 { 8 } else { 18 }) {
            0..3 => self.pick(&VARIABLES).into(),
            3..7 => self.pick(&["0", "1", "1", "2", "3", "4", "7", "20", "-1", "-2", "-5"]).into(),
            7 => self.pick(&["input()", "oddNatInput()", "evenNatInput()"]).into(),
            8 => format!("t[{}]", self.subscript()),
            9 => format!("({})", self.condition(0)),
            10 | 11 if !self.callees.is_empty() => {
                format!("{}({}, {})", self.pick(self.callees), self.expression(0), self.expression(0))
            }
            _ => {
                let operator = self.pick(&["+", "+", "-", "-", "*", "*", "/", "%"]);
                format!("({} {operator} {})", self.expression(depth - 1), self.expression(depth - 1))
            }
        }
    }
}
