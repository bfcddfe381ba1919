//! Whole projects as a new user checks them: `invar check PATH` at the top of each, with no flags.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use serde::Deserialize;

use crate::binary::{self, Invar};
use crate::corpora::{self, Corpora, Corpus};
use crate::figures::{Figures, grouped, percent, table};
use crate::{Result, read};

/// Each C project's name, its repository on GitHub, the commit that is measured, and the folder that is checked.
const REPOSITORIES: [[&str; 4]; 6] = [
    ["littlefs", "littlefs-project/littlefs", "adad0fbbc", "."],
    ["jq", "jqlang/jq", "579e6f76c", "src"],
    ["libuv", "libuv/libuv", "6179e7af8", "src"],
    ["lwip", "lwip-tcpip/lwip", "3d896ba0a", "src/core"],
    ["doom", "id-Software/DOOM", "a77dfb96c", "linuxdoom-1.10"],
    ["tmux", "tmux/tmux", "c1f947a3c", "."],
];

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// The folder that holds a checkout of each C project, under its name in lower case
    checkouts: PathBuf,
    /// Only these projects
    #[arg(value_parser = PossibleValuesParser::new(names()), conflicts_with = "write")]
    only: Vec<String>,
    /// List the diagnostics
    #[arg(long)]
    list: bool,
    /// List the diagnostics that differ from those of this earlier binary
    #[arg(long, value_name = "PATH")]
    against: Option<PathBuf>,
    #[command(flatten)]
    corpora: Corpora,
    #[command(flatten)]
    invar: Invar,
    #[command(flatten)]
    figures: Figures,
}

fn names() -> impl Iterator<Item = &'static str> {
    REPOSITORIES.iter().map(|each| each[0]).chain(corpora::FIELD.iter().map(|corpus| corpus.name))
}

#[derive(Deserialize)]
struct File {
    path: PathBuf,
    checks: Vec<Check>,
}

#[derive(Deserialize)]
struct Check {
    #[serde(flatten)]
    finding: binary::Check,
    #[serde(default)]
    column: usize,
    #[serde(default)]
    end_line: usize,
    #[serde(default)]
    end_column: usize,
}

impl Check {
    /// Its text, or the last line of it.
    fn spelled(&self, lines: &[&str]) -> String {
        let line = lines.get(self.end_line.wrapping_sub(1)).copied().unwrap_or_default();
        let start = if self.end_line == self.finding.line { self.column.saturating_sub(1) } else { 0 };
        line.chars().take(self.end_column.saturating_sub(1)).skip(start).collect()
    }
}

impl File {
    fn reported(&self) -> impl Iterator<Item = &binary::Check> {
        self.checks.iter().map(|check| &check.finding).filter(|finding| finding.is_reported())
    }
}

#[derive(Default, Clone, Copy)]
struct Score {
    lines: usize,
    diagnostics: usize,
    errors: usize,
    /// Each as those that are proved, and all that are reachable.
    subscripts: [usize; 2],
    indexes: [usize; 2],
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let is_chosen = |name: &str| arguments.only.is_empty() || arguments.only.iter().any(|each| each == name);
    let checkout = |[name, repository, commit, path]: [&'static str; 4]| {
        let top = arguments.checkouts.join(name);
        let missing = || format!("{} is missing: check out {commit} of {repository} there", top.join(path).display());
        top.join(path).is_dir().then(|| (name, top.clone(), path)).ok_or_else(|| missing().into())
    };
    let package = |corpus: Corpus| Ok((corpus.name, arguments.corpora.path(corpus)?, "src"));
    let c: Result<Vec<_>> = REPOSITORIES.into_iter().filter(|each| is_chosen(each[0])).map(checkout).collect();
    let rust: Result<Vec<_>> = corpora::FIELD.into_iter().filter(|each| is_chosen(each.name)).map(package).collect();

    let mut rows = Vec::new();
    for (group, projects) in [("**The C projects**", c?), ("**The crates**", rust?)] {
        let mut total = Score::default();
        for (name, top, path) in &projects {
            let files: Vec<File> = arguments.invar.check_in(top, path)?;
            if let Some(earlier) = &arguments.against {
                let before: Vec<File> = Invar { path: earlier.clone() }.check_in(top, path)?;
                changes(&before, &files).iter().for_each(|change| println!("{name}: {change}"));
            } else if arguments.list {
                diagnostics(&files).into_values().flatten().for_each(|line| println!("{name}: {line}"));
            }
            let score = Score::of(top, &files)?;
            rows.push(score.row(name));
            total.add(score);
        }
        rows.extend((projects.len() > 1).then(|| total.row(group)));
    }
    let heading = ["Project", "Lines", "Diagnostics", "Errors", "Subscripts proved", "Index checks proved"];
    arguments.figures.publish(super::PAGE, "field", &table(&heading, &rows))
}

/// By file, line, kind and verdict, so that new wording is no change.
fn diagnostics(files: &[File]) -> BTreeMap<(&Path, usize, &str, &str), Vec<String>> {
    let mut found = BTreeMap::<_, Vec<_>>::new();
    for file in files {
        for binary::Check { kind, verdict, message, line, .. } in file.reported() {
            let text = format!("{}:{line}: {kind} {verdict}: {message}", file.path.display());
            found.entry((&*file.path, *line, &**kind, &**verdict)).or_default().push(text);
        }
    }
    found
}

/// Those that went, marked `-`, and those that came, marked `+`.
fn changes(before: &[File], after: &[File]) -> Vec<String> {
    let (before, after) = (diagnostics(before), diagnostics(after));
    let mut all = Vec::new();
    for (mark, these, others) in [('-', &before, &after), ('+', &after, &before)] {
        for (key, lines) in these {
            all.extend(
                lines.iter().skip(others.get(key).map_or(0, Vec::len)).map(|line| (key, format!("{mark} {line}"))),
            );
        }
    }
    all.sort_by_key(|(key, _)| *key);
    all.into_iter().map(|(_, line)| line).collect()
}

impl Score {
    fn of(top: &Path, files: &[File]) -> Result<Self> {
        let mut score = Self::default();
        for file in files {
            let text = read(&top.join(&file.path))?;
            let lines: Vec<&str> = text.lines().collect();
            score.lines += lines.len();
            score.diagnostics += file.reported().count();
            score.errors += file.reported().filter(|check| check.verdict == "violated").count();
            let tests = tests_start(&file.path, &lines);
            let counts = |it: &binary::Check| it.kind == "index" && it.verdict != "unreachable" && it.line < tests;
            for check in file.checks.iter().filter(|check| counts(&check.finding)) {
                let one = [usize::from(check.finding.cannot_fail()), 1];
                add(&mut score.indexes, one);
                add(&mut score.subscripts, if has_variable_index(&check.spelled(&lines)) { one } else { [0, 0] });
            }
        }
        Ok(score)
    }

    fn add(&mut self, other: Self) {
        self.lines += other.lines;
        self.diagnostics += other.diagnostics;
        self.errors += other.errors;
        add(&mut self.subscripts, other.subscripts);
        add(&mut self.indexes, other.indexes);
    }

    fn row(self, name: &str) -> Vec<String> {
        let counts = [self.lines, self.diagnostics, self.errors].map(grouped);
        let shares = [self.subscripts, self.indexes].map(|[proved, all]| percent(proved, all));
        [name.to_owned()].into_iter().chain(counts).chain(shares).collect()
    }
}

fn add(sum: &mut [usize; 2], more: [usize; 2]) {
    *sum = [sum[0] + more[0], sum[1] + more[1]];
}

/// The line from which a Rust file holds only tests. By custom their module comes last.
fn tests_start(path: &Path, lines: &[&str]) -> usize {
    if path.extension().is_none_or(|extension| extension != "rs") {
        return usize::MAX;
    }
    if path.with_extension("").iter().any(|part| part == "tests") {
        return 0;
    }
    let opens_tests = |pair: &[&str]| pair[0] == "#[cfg(test)]" && pair[1].contains("mod ") && pair[1].ends_with('{');
    lines.windows(2).position(opens_tests).map_or(usize::MAX, |at| at + 1)
}

/// Whether the text is `a[…]` with a variable between the last brackets. Constants are written in capitals.
fn has_variable_index(text: &str) -> bool {
    let Some(inside) = text.strip_suffix(']') else { return false };
    let mut depth = 0;
    let mut opens = |each: char| {
        depth += i32::from(each == ']') - i32::from(each == '[');
        depth < 0
    };
    let index = inside.rfind(&mut opens).map_or("", |at| &inside[at + 1..]);
    let mut words = index.split(|each: char| !each.is_alphanumeric() && each != '_');
    words.any(|word| word.trim_start_matches('_').starts_with(char::is_lowercase) && !["as", "usize"].contains(&word))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file(checks: &[(usize, &str, &str)]) -> Vec<File> {
        let check = |&(line, verdict, message): &(usize, &str, &str)| {
            let severity = (verdict == "possible").then_some("warning");
            serde_json::json!({"kind": "index", "verdict": verdict, "severity": severity, "message": message, "line": line})
        };
        let checks: Vec<_> = checks.iter().map(check).collect();
        serde_json::from_value(serde_json::json!([{"path": "a.c", "functions": [], "checks": checks}])).unwrap()
    }

    #[test]
    fn a_change_is_a_diagnostic_that_comes_or_goes() {
        let before = file(&[(1, "possible", "old words"), (2, "possible", "noise"), (3, "unknown", "")]);
        let after = file(&[(1, "possible", "new words"), (2, "unknown", ""), (3, "possible", "a find")]);
        assert_eq!(changes(&before, &after), ["- a.c:2: index possible: noise", "+ a.c:3: index possible: a find"]);
    }

    #[test]
    fn a_subscript_counts_if_its_index_holds_a_variable() {
        let counted = ["a[i]", "a[3][b[0]]", "v[..n as usize]"].map(has_variable_index);
        let left_out = ["a[3]", "a[i][LAST]", "*p", "v[0x1f as usize]"].map(has_variable_index);
        assert_eq!((counted, left_out), ([true; 3], [false; 4]));
    }
}
