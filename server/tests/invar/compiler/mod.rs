//! The C front end against the compiler.
//!
//! A program has one probe on a line. What the compiled program computes for `SAME(expression)` is the one value that
//! invar must show, and what it computes for `COVERS(expression)` must lie in the range shown.

mod constants;
mod layouts;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use crate::command::{invar, repository};
use crate::random::{Random, seeds};

const PROBES: &str = r#"
#ifdef __INVAR__
#define SAME(...) do { long long probed = (long long)(__VA_ARGS__); long long copy = probed; } while (0)
#else
#define SAME(...) __builtin_printf("%d %lld\n", __LINE__, (long long)(__VA_ARGS__))
#endif
#define COVERS SAME
"#;

struct Program<'a> {
    folder: TempDir,
    text: &'a str,
}

impl<'a> Program<'a> {
    fn new(text: &'a str, flags: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let flags = format!("{flags} -include probes.h").split_whitespace().collect::<Vec<_>>().join("\n");
        for (name, contents) in [("a.c", text), ("probes.h", PROBES), ("compile_flags.txt", &flags)] {
            fs::write(folder.path().join(name), contents).unwrap();
        }
        Self { folder, text }
    }

    fn run(&self, program: impl AsRef<Path>, arguments: &[&str]) -> String {
        let output = Command::new(program.as_ref()).args(arguments).current_dir(&self.folder).output().unwrap();
        if !output.status.success() {
            self.fail(&String::from_utf8_lossy(&output.stderr));
        }
        String::from_utf8(output.stdout).unwrap()
    }

    fn fail(&self, message: &str) -> ! {
        let (_, kept) = tempfile::Builder::new().suffix(".c").tempfile().unwrap().keep().unwrap();
        fs::write(&kept, self.text).unwrap();
        panic!("{message}\nThe program is {}", kept.display());
    }

    /// The range of the probe on each line.
    fn shown(&self, target: &str) -> BTreeMap<usize, (i128, i128)> {
        let document = invar(self.folder.path(), &["show", "--format", "json", "--target", target, "a.c"]).json();
        let probes = document["values"].as_array().unwrap().iter().filter(|value| value["name"] == "probed");
        let range = |value: &serde_json::Value| ["min", "max"].map(|key| value[key].as_str().unwrap().parse().unwrap());
        probes.map(|value| (value["line"].as_u64().unwrap() as usize, range(value).into())).collect()
    }

    /// Runs the compiled program, and returns how many values it compared.
    fn compare(&self) -> usize {
        self.run("cc", &["-w", "@compile_flags.txt", "a.c", "-lm", "-o", "a.out"]);
        let (printed, shown) = (self.run(self.folder.path().join("a.out"), &[]), self.shown("lp64"));
        let lines: Vec<_> = self.text.lines().collect();
        let mut mismatches = String::new();
        for (line, value) in printed.lines().map(|each| each.split_once(' ').unwrap()) {
            let (line, value): (usize, i128) = (line.parse().unwrap(), value.parse().unwrap());
            let (text, range) = (lines[line - 1].trim(), shown.get(&line));
            let covers = range.is_some_and(|&(min, max)| (min..=max).contains(&value));
            if !covers || (text.contains("SAME(") && range != Some(&(value, value))) {
                let fault = if covers { "imprecise" } else { "FALSE" };
                mismatches += &format!("{line}: {fault}: {text} is {value}, shown as {range:?}\n");
            }
        }
        if !mismatches.is_empty() || printed.is_empty() {
            self.fail(&mismatches);
        }
        printed.lines().count()
    }
}

/// The first line of each names the compiler's flags.
#[test]
fn the_forms_of_c() {
    for entry in fs::read_dir(repository().join("tests/fixtures/compiler")).unwrap() {
        let path = entry.unwrap().path();
        let text = fs::read_to_string(&path).unwrap();
        let program = Program::new(&text, text.lines().next().unwrap().trim_matches(['/', '*']));
        println!("{}: {} values", path.display(), program.compare());
        let document = invar(program.folder.path(), &["check", "--format", "json", "a.c"]).json();
        for function in document["files"][0]["functions"].as_array().unwrap() {
            assert_eq!(function["status"], "analyzed", "{}: {function}", path.display());
        }
    }
}

fn compare_generated(generate: fn(&mut Random) -> String) {
    let values: usize = seeds(2).map(|seed| Program::new(&generate(&mut Random(seed)), "-fwrapv").compare()).sum();
    println!("{values} values agree");
}

#[test]
fn generated_layouts() {
    compare_generated(|random| layouts::program(random, 32, 64));
}

#[test]
fn generated_constants() {
    compare_generated(constants::program);
}

/// These programs cannot run here, so the compiler is asked to confirm each range.
#[test]
#[ignore = "set INVAR_CLANG to a clang, which knows every target"]
fn other_targets() {
    let clang = std::env::var("INVAR_CLANG").unwrap();
    let targets = [
        ("llp64", "x86_64-pc-windows-msvc", 32, 32),
        ("arm32", "arm-none-eabi", 32, 32),
        ("x86", "i686-linux-gnu", 32, 32),
        ("int16", "msp430", 16, 32),
        ("avr", "avr", 16, 32),
    ];
    for (target, triple, int_bits, long_bits) in targets {
        let (mut probes, mut exact) = (0, 0);
        for mut random in seeds(2).map(Random) {
            for text in [layouts::program(&mut random, int_bits, long_bits), constants::program(&mut random)] {
                // Unlike GCC and the ABI, clang aligns an AVR's `short`.
                let text =
                    if target == "avr" { text.replace(" short", " int").replace("(short", "(int") } else { text };
                let program = Program::new(&text, "-fwrapv");
                let shown = program.shown(target);
                let assertion = |(line, number): (&str, usize)| match line.trim().strip_prefix("SAME") {
                    Some(rest) => {
                        let ((min, max), value) = (shown[&number], rest.trim_end_matches(';'));
                        let literal = |bound: i128| format!("(long long){}ull", bound as u64);
                        let (min, max) = (literal(min), literal(max));
                        format!("_Static_assert({min} <= (long long){value} && (long long){value} <= {max});\n")
                    }
                    None => format!("{line}\n"),
                };
                fs::write(program.folder.path().join("b.c"), String::from_iter(text.lines().zip(1..).map(assertion)))
                    .unwrap();
                program.run(&clang, &["-target", triple, "-fsyntax-only", "-fwrapv", "-w", "b.c"]);
                probes += shown.len();
                exact += shown.values().filter(|(min, max)| min == max).count();
            }
        }
        println!("{target}: {probes} ranges hold, of which {exact} are one value");
        assert!(exact * 2 > probes);
    }
}

/// A function for each group of probes, and a `main` that calls them.
fn with_probes(declarations: String, probes: &[String]) -> String {
    let (mut text, mut calls) = (declarations, String::new());
    for (index, group) in probes.chunks(40).enumerate() {
        let body: String = group.iter().map(|probe| format!("    SAME({probe});\n")).collect();
        text += &format!("void group{index}(void) {{\n{body}}}\n");
        calls += &format!("    group{index}();\n");
    }
    text + &format!("int main(void) {{\n{calls}}}\n")
}
