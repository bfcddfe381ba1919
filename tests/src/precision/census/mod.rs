//! Holds invar against rustc on whole crates: whether every panic site has a check, whether the integers have the right
//! types, and how many bounds checks each of the two cannot remove.

mod build;
mod llvm;
mod matching;
mod mir;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use rayon::prelude::*;

use crate::binary::Invar;
use crate::corpora::{self, Corpora, Corpus};
use crate::figures::{Figures, grouped, percent, table};
use crate::soundness::report::Report;
use crate::{Result, read};
use build::{Builder, Output};
use matching::{Counted, File, Files};
use mir::{Body, Family};

/// The crates whose speed depends on their bounds checks.
const OPTIMISED: [&str; 2] = ["ruzstd", "jpeg-decoder"];

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// Only these crates
    #[arg(value_parser = PossibleValuesParser::new(corpora::FIELD.map(|corpus| corpus.name)), conflicts_with = "write")]
    only: Vec<String>,
    /// List the sites without a check, the wrong types, and the index sites that only rustc settles
    #[arg(long)]
    list: bool,
    /// Leave out the types, which take a run of invar for each file
    #[arg(long, conflicts_with = "write")]
    no_types: bool,
    /// Where what rustc writes is kept
    #[arg(long, value_name = "DIR", default_value = "target/census")]
    builds: PathBuf,
    #[command(flatten)]
    corpora: Corpora,
    #[command(flatten)]
    invar: Invar,
    #[command(flatten)]
    figures: Figures,
}

#[derive(Default, Clone, Copy)]
struct Score {
    sites: usize,
    unchecked: usize,
    /// The reads of integer variables whose type is right, not known, and wrong.
    types: [usize; 3],
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let builder = Builder::new(&arguments.builds)?;
    let is_chosen = |corpus: &Corpus| arguments.only.is_empty() || arguments.only.iter().any(|it| it == corpus.name);
    let (mut rows, mut bounds, mut total) = (Vec::new(), Vec::new(), Score::default());
    for corpus in corpora::FIELD.into_iter().filter(is_chosen) {
        let top = arguments.corpora.path(corpus)?.canonicalize()?;
        let bodies = mir::bodies(&builder.text(corpus, &top, Output::Mir)?);
        let files = checked(&arguments.invar, &top)?;
        let (counted, mut listed) = (matching::count(&bodies, &files), Vec::new());
        listed.extend(counted.iter().filter(|it| it.check.is_none()).map(|it| describe("no check", it, &files)));
        let mut score = Score { sites: counted.len(), unchecked: listed.len(), types: [0; 3] };
        if !arguments.no_types {
            score.types = types(&arguments.invar.path, &bodies, &files, &mut listed)?;
        }
        rows.push(score.row(corpus.name));
        total.add(score);
        if OPTIMISED.contains(&corpus.name) {
            let places = |level| Result::Ok(llvm::locations(&builder.text(corpus, &top, Output::Llvm(level))?));
            let counts = bounds_checks(&counted, [places(0)?, places(3)?], &files, &mut listed);
            bounds.push([corpus.name.to_owned()].into_iter().chain(counts.map(grouped)).collect());
        }
        let prefix = format!("{}/", top.parent().unwrap_or(&top).display());
        listed.iter().filter(|_| arguments.list).for_each(|line| println!("{}", line.replace(&prefix, "")));
    }
    rows.extend((rows.len() > 1).then(|| total.row("**The crates**")));
    let heading = ["Crate", "Panic sites", "Without a check", "Share", "Types right", "Unknown", "Wrong"];
    arguments.figures.publish(super::PAGE, "census", &table(&heading, &rows))?;
    let heading = ["Crate", "Index sites", "Unproved by invar", "Checked by `rustc -O`"];
    arguments.figures.publish(super::PAGE, "bounds-checks", &table(&heading, &bounds))?;
    if total.types[2] == 0 { Ok(()) } else { Err("invar infers a wrong type".into()) }
}

fn checked(invar: &Invar, top: &Path) -> Result<Files> {
    #[derive(serde::Deserialize)]
    struct Checked {
        path: PathBuf,
        #[serde(flatten)]
        report: Report,
    }
    let file = |Checked { path, report }| {
        let path = top.join(path);
        Ok((path.to_string_lossy().into_owned(), File { text: read(&path)?, report }))
    };
    invar.check_in(top, "src")?.into_iter().map(file).collect()
}

fn describe(finding: &str, Counted { body, site, is_seen, .. }: &Counted, files: &Files) -> String {
    let span = if files.contains_key(&site.span.file) { &site.span } else { &body.head };
    let line = files.get(&span.file).and_then(|file| file.text.lines().nth(span.start.0 - 1)).unwrap_or_default();
    let unseen = if *is_seen { "" } else { ", which invar does not see" };
    let (file, (number, column)) = (&span.file, span.start);
    format!("{file}:{number}:{column}: {finding}: {} in `{}`{unseen}: {}", site.what, body.name, line.trim())
}

/// rustc copies a variable into a temporary where it is read, and that temporary has the span of the name.
fn types(invar: &Path, bodies: &[Body], files: &Files, listed: &mut Vec<String>) -> Result<[usize; 3]> {
    let mut reads: BTreeMap<_, BTreeSet<&str>> = BTreeMap::new();
    for body in bodies {
        let Some(file) = files.get(&body.head.file) else { continue };
        let Some(function) = file.function_at(body.head.start.0) else { continue };
        for (span, ty) in body.integers.iter().filter(|(span, _)| matching::holds(function, &body.head, span)) {
            let name = file.between(span.start, span.end).filter(|name| body.variables.contains(name));
            if let Some(name) = name.filter(|_| !body.declarations.contains(span)) {
                reads.entry((&span.file, span.start, name)).or_default().insert(ty);
            }
        }
    }
    let (paths, cache): (BTreeSet<_>, _) = (reads.keys().map(|read| read.0).collect(), tempfile::tempdir()?);
    let show = |path| Ok((path, Report::with_cache(invar, Path::new(path), &[], cache.path())?.values));
    let shown: BTreeMap<&String, _> = paths.into_par_iter().map(show).collect::<Result<_>>()?;
    let mut counts = [0; 3];
    for ((path, (line, column), name), types) in reads {
        let mut values = shown[path].iter();
        let value = values.find(|it| (it.line, it.column) == (line, column) && it.name.trim_start_matches('*') == name);
        let inferred = value.and_then(|value| value.ty.as_deref());
        let is_alike = |ty: &&str| Some(&*ty.replace("size", &usize::BITS.to_string())) == inferred;
        let verdict = inferred.map_or(1, |_| if types.iter().any(is_alike) { 0 } else { 2 });
        counts[verdict] += 1;
        listed.extend(
            (verdict == 2)
                .then(|| format!("{path}:{line}:{column}: wrong type: `{name}` is {types:?}, not {inferred:?}")),
        );
    }
    Ok(counts)
}

/// The index sites that a release build compiles, those of them that invar leaves unproved, and those that can still
/// panic after optimisation. Sites that start at the same place are one, as they are in a panic's message.
fn bounds_checks(
    counted: &[Counted],
    [compiled, optimised]: [BTreeSet<(String, usize, usize)>; 2],
    files: &Files,
    listed: &mut Vec<String>,
) -> [usize; 3] {
    let mut open = BTreeMap::new();
    for each in counted.iter().filter(|each| each.site.family == Family::Index) {
        let place = (each.site.span.file.clone(), each.site.span.start.0, each.site.span.start.1);
        if compiled.contains(&place) {
            let is_proved = each.check.is_some_and(|check| matches!(&*check.verdict, "proved" | "unreachable"));
            let first: &mut Option<&Counted> = open.entry(place).or_default();
            *first = first.or((!is_proved).then_some(each));
        }
    }
    let only_ours = open.iter().filter(|(place, _)| !optimised.contains(*place)).filter_map(|(_, each)| *each);
    listed.extend(only_ours.map(|each| describe("only rustc settles it", each, files)));
    [open.len(), open.values().flatten().count(), open.keys().filter(|place| optimised.contains(*place)).count()]
}

impl Score {
    fn add(&mut self, other: Self) {
        self.sites += other.sites;
        self.unchecked += other.unchecked;
        self.types = std::array::from_fn(|at| self.types[at] + other.types[at]);
    }

    fn row(self, name: &str) -> Vec<String> {
        let sites = [name.into(), grouped(self.sites), grouped(self.unchecked), percent(self.unchecked, self.sites)];
        sites.into_iter().chain(self.types.map(grouped)).collect()
    }
}
