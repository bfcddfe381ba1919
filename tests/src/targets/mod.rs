//! invar against the compilers of other targets, whose programs cannot run here.
//!
//! A program has one probe, `SAME(expression);`, on a line. invar shows a range for each, and the compiler optimises a
//! copy that calls one function if the value lies inside that range and another if not. Only the first call may be
//! left. The predefined macros are held against the compiler's own list.

pub mod constants;
pub mod layouts;
mod macros;

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use rayon::prelude::*;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::Result;
use crate::binary::Invar;
use crate::figures::{Figures, grouped, table};

const PROBE: &str =
    "#define SAME(...) do { long long probed = (long long)(__VA_ARGS__); long long copy = probed; } while (0)\n";

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// Only the commands that contain this
    #[arg(conflicts_with = "write")]
    only: Option<String>,
    /// How many programs of each kind are generated for each command
    #[arg(long, value_name = "N", default_value_t = 2)]
    seeds: u64,
    #[arg(long, value_name = "PATH", default_value = "clang-19")]
    clang: String,
    #[command(flatten)]
    invar: Invar,
    #[command(flatten)]
    figures: Figures,
}

/// What was compared for one command.
#[derive(Default)]
pub struct Tally {
    /// The probes for which invar shows the one right value, and those that it or the compiler leaves open.
    pub exact: usize,
    pub open: usize,
    pub false_values: Vec<String>,
}

/// A folder whose files are all built with one command.
pub struct Build<'a> {
    invar: &'a Invar,
    command: Vec<String>,
    folder: TempDir,
}

impl<'a> Build<'a> {
    pub fn new(invar: &'a Invar, command: &str) -> Result<Self> {
        let (command, folder) = (Vec::from_iter(command.split(' ').map(String::from)), tempfile::tempdir()?);
        let database = json!([{ "directory": folder.path(), "file": "a.c", "arguments": command }]);
        fs::write(folder.path().join("compile_commands.json"), database.to_string())?;
        Ok(Self { invar, command, folder })
    }

    fn compile(&self, text: &str, flags: &[&str]) -> Result<String> {
        fs::write(self.folder.path().join("b.c"), text)?;
        let mut compiler = Command::new(&self.command[0]);
        let output = compiler
            .args(&self.command[1..])
            .args(flags)
            .args(["-w", "b.c", "-o", "-"])
            .current_dir(&self.folder)
            .output()?;
        if !output.status.success() {
            return Err(format!("{}: {}", self.command.join(" "), String::from_utf8_lossy(&output.stderr)).into());
        }
        Ok(String::from_utf8_lossy(&output.stdout).into())
    }

    /// The range of the probe on each line that has one.
    fn shown(&self, text: &str) -> Result<BTreeMap<usize, (i64, i64)>> {
        let path = self.folder.path().join("a.c");
        fs::write(&path, format!("{PROBE}{text}"))?;
        let output = crate::binary::uncached(&self.invar.path)
            .args(["show", "--wrapv", "--format", "json"])
            .arg(path)
            .output()?;
        let document: Value = serde_json::from_slice(&output.stdout)?;
        let probes = document["values"].as_array().into_iter().flatten().filter(|value| value["name"] == "probed");
        let bound = |value: &Value| value.as_str()?.parse().ok();
        let range = |probe: &Value| {
            Some((probe["line"].as_u64()? as usize - 1, (bound(&probe["min"])?, bound(&probe["max"])?)))
        };
        Ok(probes.filter_map(range).collect())
    }

    fn compare(&self, text: &str, tally: &mut Tally) -> Result<()> {
        let (shown, mut copy, mut probes) = (self.shown(text)?, String::new(), Vec::new());
        for (line, number) in text.lines().zip(1..) {
            let Some(value) = line.trim().strip_prefix("SAME").map(|rest| rest.trim_end_matches(';')) else {
                copy += &format!("{line}\n");
                continue;
            };
            let (min, max) = shown.get(&number).copied().unwrap_or((i64::MIN, i64::MAX));
            let [low, high] = [min, max].map(|bound| format!("(long long){}ull", bound as u64));
            copy += &format!("{{ void outside_{number}_(void), inside_{number}_(void); long long v = {value};\n");
            copy += &format!("if (v < {low} || v > {high}) outside_{number}_(); else inside_{number}_(); }}\n");
            probes.push((number, min == max, format!("{value} is not in {min}..{max}")));
        }
        let assembly = self.compile(&copy, &["-S", "-O2", "-fwrapv", "-fno-strict-aliasing"])?;
        for (number, is_exact, message) in probes {
            match ["inside", "outside"].map(|side| assembly.contains(&format!("{side}_{number}_"))) {
                [false, _] => tally.false_values.push(message),
                [true, false] if is_exact => tally.exact += 1,
                _ => tally.open += 1,
            }
        }
        Ok(())
    }

    /// The basic types and the byte order, then generated structs and constants.
    pub fn compare_types(&self, seeds: u64) -> Result<Tally> {
        let mut tally = Tally::default();
        self.compare(include_str!("basics.c"), &mut tally)?;
        let macros = macros::predefined(self)?;
        let bits = |name| macros.get(name).and_then(|bytes| bytes.parse().ok()).map_or(32, |bytes: usize| 8 * bytes);
        for seed in 0..seeds {
            self.compare(&layouts::program(seed, bits("__SIZEOF_INT__"), bits("__SIZEOF_LONG__")), &mut tally)?;
            self.compare(&constants::program(seed), &mut tally)?;
        }
        Ok(tally)
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let lines = include_str!("commands.txt").lines().filter(|line| !line.starts_with('#'));
    let commands =
        lines.map(|line| if line.starts_with('-') { format!("{} {line}", arguments.clang) } else { line.into() });
    let is_installed = |command: &String| {
        command.split(' ').next().is_some_and(|name| Command::new(name).arg("--version").output().is_ok())
    };
    let (commands, lacking): (Vec<_>, Vec<_>) = commands
        .filter(|command| arguments.only.as_ref().is_none_or(|only| command.contains(only)))
        .partition(is_installed);
    lacking.iter().for_each(|command| eprintln!("not installed: {command}"));
    if commands.is_empty() {
        return Err("no compiler to compare with".into());
    }
    let builds = commands.iter().map(|command| Build::new(&arguments.invar, command)).collect::<Result<Vec<_>>>()?;
    let names = macros::all_names(&builds)?;
    let compare = |build: &Build| Ok([build.compare_types(arguments.seeds)?, macros::compare(build, &names)?]);
    let tallies = builds.par_iter().map(compare).collect::<Result<Vec<_>>>()?;
    for (command, pair) in commands.iter().zip(&tallies) {
        pair.iter().flat_map(|tally| &tally.false_values).for_each(|message| println!("{command}: {message}"));
    }
    let row = |name: &str, is_clang: bool, part: usize| {
        let chosen =
            commands.iter().zip(&tallies).filter(|(command, _)| command.starts_with(&arguments.clang) == is_clang);
        let sum = |count: fn(&Tally) -> usize| grouped(chosen.clone().map(|(_, pair)| count(&pair[part])).sum());
        vec![
            name.into(),
            sum(|_| 1),
            sum(|each| each.exact),
            sum(|each| each.open),
            sum(|each| each.false_values.len()),
        ]
    };
    let rows = [
        row("Clang: types", true, 0),
        row("Clang: macros", true, 1),
        row("GCC: types", false, 0),
        row("GCC: macros", false, 1),
    ];
    let heading = ["Compared", "Commands", "One value", "Left open", "False"];
    arguments.figures.publish("targets.md", "targets", &table(&heading, &rows))?;
    let is_sound = tallies.iter().flatten().all(|tally| tally.false_values.is_empty());
    if is_sound { Ok(()) } else { Err("invar shows a false value".into()) }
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
