//! A seeded generator of a few small exported functions, whose checks depend on their arguments.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::grammar::{Grammar, Kind};
use crate::random::Random;

const FUNCTIONS: usize = 4;

#[derive(Clone)]
pub(super) struct Parameter {
    pub name: &'static str,
    pub ty: String,
    pub rule: &'static str,
}

impl Parameter {
    /// The type that a C pointer points to.
    pub(super) fn pointee(&self) -> Option<&str> {
        self.ty.strip_suffix(" *")
    }

    pub(super) fn is_slice(&self) -> bool {
        self.ty.starts_with('&')
    }

    pub(super) fn has_elements(&self) -> bool {
        self.is_slice() || self.pointee().is_some()
    }

    /// The values of an integer, or the lengths of a slice or of what a pointer points to.
    pub(super) fn range(&self) -> RangeInclusive<i128> {
        if self.has_elements() {
            return 0..=i64::MAX.into();
        }
        let bits = match self.ty.as_str() {
            "short" => 16,
            "int" | "unsigned" => 32,
            sized => sized.trim_matches(|each: char| !each.is_ascii_digit()).parse().unwrap_or(64),
        };
        if self.ty.starts_with('u') || self.ty == "size_t" {
            0..=(1 << bits) - 1
        } else {
            -(1 << (bits - 1))..=(1 << (bits - 1)) - 1
        }
    }
}

pub(super) struct Function {
    /// No other seed has it, so that programs can be compiled together.
    pub name: String,
    pub parameters: Vec<Parameter>,
    /// The line of its head.
    pub line: usize,
    pub text: String,
}

pub(super) struct Program {
    pub seed: u64,
    pub grammar: &'static Grammar,
    pub functions: Vec<Function>,
}

impl Program {
    pub(super) fn new(seed: u64, grammar: &'static Grammar) -> Self {
        let mut random = Random::new(seed);
        let cell = random.pick(grammar.cells);
        let program = Program { seed, grammar, functions: Vec::new() };
        let mut generator = Generator { random, program, cell, parameters: Vec::new(), counters: Vec::new() };
        (0..FUNCTIONS).for_each(|_| generator.function());
        generator.program
    }

    pub(super) fn text(&self) -> String {
        self.functions.iter().fold(self.grammar.prelude.to_owned(), |text, function| text + &function.text)
    }
}

struct Generator {
    random: Random,
    program: Program,
    cell: &'static str,
    /// Those that the current function has used so far.
    parameters: Vec<Parameter>,
    counters: Vec<String>,
}

impl Generator {
    fn function(&mut self) {
        let count = self.random.pick(&[1, 1, 2, 2, 3]);
        let body = self.expand(&"$statement ".repeat(count));
        let name = format!("f{}_{}", self.program.seed, self.program.functions.len());
        let parameters = std::mem::take(&mut self.parameters);
        let list = |declare: &dyn Fn(&Parameter) -> String| Vec::from_iter(parameters.iter().map(declare)).join(", ");
        let text = if self.program.grammar.is_rust() {
            let list = list(&|Parameter { name, ty, .. }| {
                let is_assigned =
                    ["=", "+=", "-="].iter().any(|sign| format!(" {body}").contains(&format!(" {name} {sign} ")));
                format!("{}{name}: {ty}", if is_assigned { "mut " } else { "" })
            });
            format!("pub fn {name}({list}) -> u64 {{ let mut sum = 0u64; {body}return sum; }}")
        } else {
            let list = list(&|Parameter { name, ty, .. }| format!("{ty} {name}").replace("* ", "*"));
            format!("uint64_t {name}({list}) {{ uint64_t sum = 0; {body}return sum; }}")
        };
        let line = self.program.text().lines().count() + 1;
        self.program.functions.push(Function { name, parameters, line, text: laid_out(&text) });
    }

    fn expand(&mut self, template: &str) -> String {
        let (outer_counters, mut bound) = (self.counters.len(), BTreeMap::new());
        let mut pieces = template.split('$');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let end = piece.find(|each: char| !each.is_ascii_alphanumeric() && each != '_').unwrap_or(piece.len());
            let (word, rest) = piece.split_at(end);
            text += &match word.strip_suffix(|each: char| each.is_ascii_digit()) {
                Some(rule) => bound.entry(word).or_insert_with(|| self.rule(rule)).clone(),
                None => self.rule(word),
            };
            text += rest;
        }
        self.counters.truncate(outer_counters);
        text
    }

    fn rule(&mut self, rule: &str) -> String {
        let grammar = self.program.grammar;
        if let Some(kind) = grammar.parameters.iter().find(|kind| kind.rule == rule) {
            return self.parameter(kind);
        }
        match rule {
            "cell" => self.cell.into(),
            "call" => self.call(),
            "new" => {
                let name = format!("i{}", self.counters.len());
                self.counters.push(name.clone());
                name
            }
            "counter" => match self.random.find(&self.counters, |_| true) {
                Some(counter) => counter,
                None => self.rule(if grammar.is_rust() { "size" } else { "int" }),
            },
            _ => {
                let alternative = self.random.pick(&grammar.alternatives(rule));
                self.expand(alternative)
            }
        }
    }

    /// Mostly the first name of its kind, so that statements constrain the same parameters.
    fn parameter(&mut self, kind: &Kind) -> String {
        let name = if self.random.one_in(2) { kind.names[0] } else { self.random.pick(kind.names) };
        if self.parameters.iter().all(|each| each.name != name) {
            let ty = self.random.pick(kind.types).replace("$cell", self.cell);
            self.parameters.push(Parameter { name, ty, rule: kind.rule });
        }
        name.into()
    }

    fn call(&mut self) -> String {
        if self.program.functions.is_empty() {
            return self.rule("access");
        }
        let callee = &self.program.functions[self.random.below(self.program.functions.len())];
        let arguments = Vec::from_iter(callee.parameters.iter().map(|each| format!("${}_argument", each.rule)));
        self.expand(&format!("sum ^= {}({});", callee.name, arguments.join(", ")))
    }
}

/// One statement a line, since a hint belongs to a line.
fn laid_out(code: &str) -> String {
    let (mut text, mut line, mut indent, mut brackets) = (String::new(), Vec::new(), 0, 0);
    let mut words = code.split(' ').peekable();
    while let Some(word) = words.next() {
        line.push(word);
        brackets = brackets + word.matches(['(', '[']).count() - word.matches([')', ']']).count();
        let ends_line =
            word == "{" || word.ends_with(';') || word == "{}" || word == "}" && words.peek() != Some(&"else");
        if ends_line && brackets == 0 {
            indent -= usize::from(line[0] == "}");
            text += &format!("{}{}\n", "    ".repeat(indent), line.join(" "));
            indent += usize::from(word == "{");
            line.clear();
        }
    }
    text
}
