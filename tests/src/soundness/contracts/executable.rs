//! Compiles generated functions behind a driver, and calls them.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use super::generator::{Function, Parameter};
use super::grammar::Grammar;
use super::search::Arguments;
use crate::Result;
use crate::soundness::batch::{compiler, output_of};

/// Not `shift-base`, since a left shift wraps.
const SANITIZERS: &str =
    "-fsanitize=address,bounds,integer-divide-by-zero,shift-exponent,signed-integer-overflow,pointer-overflow";

pub(super) struct Executable<'a> {
    folder: &'a Path,
}

impl<'a> Executable<'a> {
    pub(super) fn build(folder: &'a Path, grammar: &Grammar, functions: &[&Function], wraps: bool) -> Result<Self> {
        let lines = functions.iter().flat_map(|function| function.text.lines());
        let code = lines.fold(grammar.prelude.to_owned(), |code, line| code + line + step_after(line));
        let calls = |wrap: &dyn Fn(usize, String) -> String| -> String {
            functions.iter().enumerate().map(|(index, function)| wrap(index, call(function, grammar))).collect()
        };
        if grammar.is_rust() {
            let arms = calls(&|index, call| format!("{index} => {call},\n"));
            let call = format!("fn call(function: usize, a: &[u64]) -> u64 {{ match function {{\n{arms}_ => 0 }} }}");
            fs::write(folder.join("batch.rs"), [include_str!("driver.rs"), &code, &call].concat())?;
            let mut rustc = Command::new("rustc");
            rustc.current_dir(folder).args(["--edition=2024", "--cap-lints=allow", "-Cstrip=debuginfo", "batch.rs"]);
            output_of(&mut rustc)?;
        } else {
            let cases = calls(&|index, call| format!("case {index}: {call}; break;\n"));
            let call = format!("void call(int function, const uint64_t *a) {{ switch (function) {{\n{cases}}} }}");
            fs::write(folder.join("batch.c"), [include_str!("driver.c"), &code, &call].concat())?;
            let flags = [SANITIZERS, "-fno-builtin", "-O0", "-o", "batch", "batch.c"];
            output_of(compiler(folder).args(flags).args(wraps.then_some("-fwrapv")))?;
        }
        Ok(Self { folder })
    }

    /// How each trial of a function ends. In C, none runs after one that fails.
    pub(super) fn run(&self, function: usize, trials: &[Arguments]) -> Result<Vec<String>> {
        let line = |arguments: &Arguments| {
            arguments.iter().fold(String::new(), |line, &value| line + &(value as u64).to_string() + " ") + "\n"
        };
        let input = self.folder.join("trials");
        fs::write(&input, String::from_iter(trials.iter().map(line)))?;
        let mut batch = Command::new(self.folder.join("batch"));
        Ok(output_of(batch.arg(function.to_string()).stdin(File::open(input)?))?.lines().map(String::from).collect())
    }
}

/// Loops count their rounds, since some arguments keep them going for ever.
fn step_after(line: &str) -> &'static str {
    let is_loop = ["for ", "while ", "do "].iter().any(|keyword| line.trim_start().starts_with(keyword));
    if is_loop && line.ends_with('{') { " step();\n" } else { "\n" }
}

/// Takes its arguments from the array `a`.
fn call(function: &Function, grammar: &Grammar) -> String {
    let argument = |(index, parameter): (usize, &Parameter)| match parameter.pointee() {
        Some("void") => format!("elements(a[{index}], 1)"),
        Some(element) => format!("elements(a[{index}], sizeof({element}))"),
        None if parameter.is_slice() => format!("&mut elements(a[{index}])"),
        None if grammar.is_rust() => format!("a[{index}] as _"),
        None => format!("a[{index}]"),
    };
    let arguments = Vec::from_iter(function.parameters.iter().enumerate().map(argument));
    format!("{}({})", function.name, arguments.join(", "))
}
