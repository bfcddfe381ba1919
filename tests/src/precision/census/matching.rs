//! Gives each of rustc's panic sites the check of invar's that stands for it.
//!
//! A site in a function's own text takes the check that ends where it does. MIR puts the others inside the macro that
//! wrote them, so each of those takes any check of its kind that is left in the function.

use std::collections::{BTreeMap, BTreeSet};

use super::mir::{Body, Family, Site, Span};
use crate::soundness::report::{Check, Function, Report};

/// One file of the crate, with what invar says of it.
pub(super) struct File {
    pub text: String,
    pub report: Report,
}

/// By their whole paths.
pub(super) type Files = BTreeMap<String, File>;

pub(super) struct Counted<'a> {
    pub body: &'a Body,
    pub site: &'a Site,
    /// Its function is among those that invar lists.
    pub is_seen: bool,
    pub check: Option<&'a Check>,
}

impl File {
    /// The text from `start` to `end`, if they are on one line.
    pub(super) fn between(&self, start: (usize, usize), end: (usize, usize)) -> Option<String> {
        let line = self.text.lines().nth(start.0.checked_sub(1)?).filter(|_| start.0 == end.0 && start <= end)?;
        Some(line.chars().take(end.1 - 1).skip(start.1 - 1).collect())
    }

    /// The innermost.
    pub(super) fn function_at(&self, line: usize) -> Option<&Function> {
        let holding = self.report.functions.iter().filter(|it| (it.line..=it.end_line).contains(&line));
        holding.min_by_key(|it| it.end_line - it.line)
    }
}

pub(super) fn holds(function: &Function, head: &Span, span: &Span) -> bool {
    span.file == head.file && (function.line..=function.end_line).contains(&span.start.0)
}

fn is_for(check: &Check, family: Family) -> bool {
    match (family, &*check.kind) {
        (Family::Library, kind) => kind != "conversion" && kind != "precondition",
        (Family::Index, "index") | (Family::Shift, "shift") | (Family::Explicit, "assertion") => true,
        (Family::Overflow | Family::Division, "overflow") | (Family::Division, "division") => true,
        _ => false,
    }
}

pub(super) fn count<'a>(bodies: &'a [Body], files: &'a Files) -> Vec<Counted<'a>> {
    let (mut all, mut taken, mut seen, mut in_macros) = (Vec::new(), BTreeSet::new(), BTreeSet::new(), Vec::new());
    let key = |check: &Check| std::ptr::from_ref(check);
    for body in bodies {
        let home = files.get(&body.head.file).and_then(|file| Some((file, file.function_at(body.head.start.0)?)));
        // A call of the library takes a check of any kind, so it chooses last.
        let mut sites: Vec<&Site> = body.sites.iter().collect();
        sites.sort_by_key(|site| site.family == Family::Library);
        for site in sites {
            let Some((file, _)) = home.filter(|(_, function)| holds(function, &body.head, &site.span)) else {
                in_macros.push((body, site, home));
                continue;
            };
            // A division has two assertions, and a macro may use its argument twice.
            if !seen.insert((&site.span, site.family)) {
                continue;
            }
            // MIR counts the parentheses around an expression as part of it.
            let ends_alike = |check: &&Check| {
                let rest = file.between((check.extent.end_line, check.extent.end_column), site.span.end);
                rest.is_some_and(|rest| rest.chars().all(|each| each == ')'))
            };
            let near = file.report.checks.iter().filter(|it| it.extent.end_line == site.span.end.0);
            let free = near.filter(|it| is_for(it, site.family) && !taken.contains(&key(it))).filter(ends_alike);
            let distance = |it: &&Check| {
                (it.extent.line.abs_diff(site.span.start.0), it.extent.column.abs_diff(site.span.start.1))
            };
            let check = match site.what.starts_with("index") {
                // The span of a call of `index` is that of its brackets.
                true => free.max_by_key(|it| it.extent.end_column),
                false => free.min_by_key(distance),
            };
            // That of an assertion stands on its condition, which a message may follow.
            let is_inside = |it: &&Check| {
                site.span.start <= (it.extent.line, it.extent.column)
                    && (it.extent.end_line, it.extent.end_column) <= site.span.end
            };
            let mut inside = file
                .report
                .checks
                .iter()
                .filter(is_inside)
                .filter(|it| is_for(it, site.family) && !taken.contains(&key(it)));
            let check = check.or_else(|| inside.next().filter(|_| site.what.starts_with("panic")));
            taken.extend(check.map(key));
            all.push(Counted { body, site, is_seen: true, check });
        }
    }
    for (body, site, home) in in_macros {
        // A function that a macro writes is known by its name alone.
        let is_namesake = |function: &&Function| function.name.rsplit("::").next() == Some(&body.name);
        let namesakes =
            files.values().flat_map(|file| file.report.functions.iter().filter(is_namesake).map(move |it| (file, it)));
        let written =
            namesakes.filter(|(file, it)| !file.text.lines().nth(it.line - 1).is_some_and(|line| line.contains("fn ")));
        let homes: Vec<_> = home.map_or_else(|| written.collect(), |home| vec![home]);
        let checks = homes.iter().flat_map(|&(file, function)| {
            file.report.checks.iter().filter(move |it| {
                it.function == function.name && (function.line..=function.end_line).contains(&it.extent.line)
            })
        });
        let check = checks.into_iter().find(|it| is_for(it, site.family) && !taken.contains(&key(it)));
        taken.extend(check.map(key));
        all.push(Counted { body, site, is_seen: !homes.is_empty(), check });
    }
    all
}
