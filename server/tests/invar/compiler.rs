//! The C front end against the compiler.
//!
//! A program has one probe on a line. What the compiled program computes for `SAME(expression)` is the one value that
//! invar must show, and what it computes for `COVERS(expression)` must lie in the range shown.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use invar_tests::binary::Invar;
use invar_tests::random::seeds;
use invar_tests::targets::{Build, constants, layouts};
use tempfile::TempDir;

use crate::command::{invar, repository};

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
    fn shown(&self) -> BTreeMap<usize, (i128, i128)> {
        let document = invar(self.folder.path(), &["show", "--format", "json", "a.c"]).json();
        let probes = document["values"].as_array().unwrap().iter().filter(|value| value["name"] == "probed");
        let range = |value: &serde_json::Value| ["min", "max"].map(|key| value[key].as_str().unwrap().parse().unwrap());
        probes.map(|value| (value["line"].as_u64().unwrap() as usize, range(value).into())).collect()
    }

    /// Runs the compiled program, and returns how many values it compared.
    fn compare(&self) -> usize {
        self.run("cc", &["-w", "@compile_flags.txt", "a.c", "-lm", "-o", "a.out"]);
        let (printed, shown) = (self.run(self.folder.path().join("a.out"), &[]), self.shown());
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

fn compare_generated(generate: fn(u64) -> String) {
    let values: usize = seeds(2).map(|seed| Program::new(&generate(seed), "-fwrapv").compare()).sum();
    println!("{values} values agree");
}

#[test]
fn generated_layouts() {
    compare_generated(|seed| layouts::program(seed, 32, 64));
}

#[test]
fn generated_constants() {
    compare_generated(constants::program);
}

/// These programs cannot run here, so the compiler is asked to confirm each range.
#[test]
fn flags_that_change_the_types() {
    let binary = Invar { path: env!("CARGO_BIN_EXE_invar").into() };
    let for_x86 = ["gcc -m32", "gcc -mx32"].into_iter().filter(|_| cfg!(target_arch = "x86_64"));
    for command in for_x86.chain(["gcc -fshort-enums -fshort-wchar -funsigned-char", "gcc -fpack-struct=2"]) {
        let tally = Build::new(&binary, command).unwrap().compare_types(1).unwrap();
        assert_eq!(tally.false_values, [""; 0], "{command}");
        assert!(tally.exact > 200, "{command}: {}", tally.exact);
    }
}
