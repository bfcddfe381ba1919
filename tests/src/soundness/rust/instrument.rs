//! Rewrites a copy of a Rust program so that it tests, as it runs, what invar says about it.
//!
//! The kinds of a `read` or `hint` site go on with the names that can be read there without upsetting a borrow. An
//! `assigned` site follows an assignment inside an expression, and names its target. A `result` site ends a function, where
//! its kinds name the result and the parameters as they were on entry.

use super::label;
use crate::soundness::claim::{Claim, Subject, Test};
use crate::soundness::instrument::value_tests;
use crate::soundness::markup::{self, Edit, Marked, Site};
use crate::soundness::report::{Check, Function, Report};
use crate::soundness::text::Text;

struct Instrumenter<'a> {
    report: &'a Report,
    text: Text<'a>,
    sites: &'a [Site],
    source: usize,
    claims: &'a mut Vec<Claim>,
    edits: Vec<Edit>,
}

pub(super) fn rewrite(marked: &Marked, report: &Report, source: usize, claims: &mut Vec<Claim>) -> String {
    let text = Text::new(&marked.plain);
    let mut instrumenter = Instrumenter { report, text, sites: &marked.sites, source, claims, edits: Vec::new() };
    report.unreachable.iter().for_each(|&extent| instrumenter.faded(instrumenter.text.range(extent).start));
    report.functions.iter().for_each(|function| instrumenter.function(function));
    let mut checks = vec![Vec::new(); marked.sites.len()];
    // A cast cannot panic, so its check says nothing of the operation around it.
    for check in report.checks.iter().filter(|check| check.kind != "conversion") {
        let range = instrumenter.text.range(check.extent);
        let operations = marked.sites.iter().enumerate().filter(|(_, site)| site.kinds[0].starts_with("operation"));
        let holding = operations.filter(|(_, site)| site.range.start <= range.start && range.end <= site.range.end);
        holding.min_by_key(|(_, site)| site.range.len()).inspect(|&(index, _)| checks[index].push(check));
    }
    let mut closings = Vec::new();
    for (site, checks) in marked.sites.iter().zip(checks) {
        let closing = match &*site.kinds[0] {
            "read" => instrumenter.read(site),
            "hint" | "assigned" => instrumenter.hint(site),
            "result" => instrumenter.result(site),
            "condition" => instrumenter.condition(site),
            _ => instrumenter.operation(site, &checks),
        };
        closings.extend(closing.map(|text| Edit::insert(site.range.end, text)));
    }
    // Where they meet, the inner site closes first, and before anything opens.
    let edits = closings.into_iter().rev().chain(instrumenter.edits).chain(marked.edits.iter().cloned());
    markup::apply(&marked.plain, edits.collect())
}

fn list(names: &[String]) -> String {
    format!("&[{}]", names.iter().map(|name| format!("wide({name})")).collect::<Vec<_>>().join(", "))
}

/// A method that opens something before a site gives the text that closes it.
impl Instrumenter<'_> {
    fn claim(
        &mut self,
        subject: Subject,
        offset: usize,
        statement: String,
        values: Vec<String>,
        tests: Vec<Test>,
    ) -> usize {
        self.claims.push(Claim {
            subject,
            source: self.source,
            line: self.text.line_of(offset),
            statement,
            values,
            tests,
        });
        self.claims.len() - 1
    }

    /// A claim that any visit refutes if invar says that there is none, for this reason.
    fn visit(&mut self, subject: Subject, offset: usize, denial: Option<String>) -> usize {
        let tests = denial.iter().map(|_| Test::NEVER).collect();
        self.claim(subject, offset, denial.unwrap_or_default(), Vec::new(), tests)
    }

    fn function(&mut self, function: &Function) {
        let (line, name) = (self.text.offset(function.line, 1), function.name.rsplit("::").next().unwrap_or_default());
        let text = self.text.all[line..].lines().next().unwrap_or_default();
        // A function that a macro writes has no text of its own.
        let Some(start) = ['(', '<'].iter().find_map(|next| text.find(&format!("fn {name}{next}"))) else { return };
        let (is_const, start) = (text[..start].ends_with("const "), line + start);
        let is_claimed = function.panics.as_ref().is_some_and(|panics| panics.verdict == "never");
        let head = self.text.all[start..].split_inclusive('{').next().unwrap_or_default();
        if is_claimed && !is_const {
            // The first of its two claims counts the calls.
            let id = self.visit(Subject::Panic, start, None);
            self.visit(Subject::Panic, start, Some("this function cannot panic".into()));
            self.edits.push(Edit::insert(start + head.len(), format!(" let _watch = crate::runtime::watch({id});")));
        }
    }

    fn faded(&mut self, start: usize) {
        if self.text.all[..start].trim_end().ends_with([';', '{', '}']) {
            let id = self.visit(Subject::Unreachable, start, Some("this code is faded as unreachable".into()));
            self.edits.push(Edit::insert(start, format!("probe({id}, &[]); ")));
        }
    }

    fn read(&mut self, site: &Site) -> Option<String> {
        let start = site.range.start;
        let spelled = &self.text.all[site.range.clone()];
        let mut here = self.report.values.iter().filter(|read| self.text.offset(read.line, read.column) == start);
        let read = here.find(|read| read.name == spelled)?;
        let ((mut tests, mut statement), mut values) = (value_tests(read), vec![read.name.clone()]);
        for relation in read.relations.iter().filter(|it| it.terms.iter().all(|term| site.kinds.contains(&term.name))) {
            let mut coefficients = vec![0; values.len()];
            for term in &relation.terms {
                values.push(term.name.clone());
                coefficients.push(term.coefficient.0);
                statement += &format!(" {:+}·{}", term.coefficient.0, term.name);
            }
            let high = relation.constant.0;
            statement += &format!(" {} {high},", relation.op);
            tests.push(Test::Linear { low: if relation.op == "==" { high } else { i128::MIN }, high, coefficients });
        }
        let (subject, others) = (if values.len() > 1 { Subject::Relation } else { Subject::Value }, list(&values[1..]));
        let id = self.claim(subject, start, statement, values, tests);
        self.edits.push(Edit::insert(start, format!("see({id}, ")));
        Some(format!(", {others})"))
    }

    fn hint_parts(&self, offset: usize) -> Vec<String> {
        self.report.hint_parts(self.text.line_of(offset))
    }

    /// Whether a fact about these names is claimed at this site of its line. That of an assignment holds just after
    /// it, and that of a loop in its body.
    fn is_claimed_at(&self, site: &Site, names: &[String]) -> bool {
        let line = self.text.line_of(site.range.start);
        let on_line = |kind: &'static str| {
            self.sites.iter().filter(move |it| it.kinds[0] == kind && self.text.line_of(it.range.start) == line)
        };
        let is_loop = on_line("hint").any(|it| self.text.all[..it.range.start].ends_with('{'));
        // At the end of a `let`, its name means the new variable.
        let statement = self.text.all[self.text.offset(line, 1)..].trim_start();
        let is_target = |name: &String| names.contains(name) && !statement.starts_with(&format!("let {name} "));
        let is_inner = !is_loop && on_line("assigned").any(|it| is_target(&it.kinds[1]));
        is_inner == (site.kinds[0] == "assigned")
    }

    fn hint(&mut self, site: &Site) -> Option<String> {
        for part in self.hint_parts(site.range.start).iter().filter(|part| !part.starts_with("returns")) {
            self.test_facts(site, part, |this, names| this.is_claimed_at(site, names));
        }
        None
    }

    fn result(&mut self, site: &Site) -> Option<String> {
        let signature = self.report.function_at(self.text.line_of(site.range.start))?.line;
        for part in self.report.hint_parts(signature).iter().filter(|part| part.starts_with("returns ")) {
            self.test_facts(site, part, |_, _| true);
        }
        None
    }

    fn test_facts(&mut self, site: &Site, part: &str, is_claimed: impl Fn(&Self, &[String]) -> bool) {
        for (names, test) in label::facts(part) {
            let is_readable = !names.is_empty() && names.iter().all(|name| site.kinds.contains(name));
            if is_readable && is_claimed(self, &names) {
                let values = list(&names);
                let id = self.claim(Subject::Hint, site.range.start, format!("the hint `{part}`"), names, vec![test]);
                self.edits.push(Edit::insert(site.range.start, format!(" probe({id}, {values});")));
            }
        }
    }

    fn condition(&mut self, site: &Site) -> Option<String> {
        let (start, parts) = (site.range.start, self.hint_parts(site.range.start));
        // A hint does not say which of a line's conditions it is about.
        let line = self.text.all.lines().nth(self.text.line_of(start) - 1)?;
        let is_alone = line.matches("if ").count() + line.matches("while ").count() == 1;
        let [first, _] = ["always false", "always true"].map(|denial| {
            let is_denied = is_alone && parts.iter().any(|part| part == denial);
            self.visit(Subject::Hint, start, is_denied.then(|| format!("the hint `{denial}`")))
        });
        self.edits.push(Edit::insert(start, format!("branch({first}, ")));
        Some(")".into())
    }

    /// An `operation?` may panic although it has no check.
    fn operation(&mut self, site: &Site, checks: &[&Check]) -> Option<String> {
        let (start, spelled) = (site.range.start, &self.text.all[site.range.clone()]);
        let verdict = |check: &Check| format!("the {} check of `{spelled}` is {}", check.kind, check.verdict);
        let never_passed = checks.iter().find(|check| ["violated", "unreachable"].contains(&&*check.verdict));
        let first = self.visit(Subject::Pass, start, never_passed.map(|check| verdict(check) + ", but it was passed"));
        for is_division in [true, false] {
            let own: Vec<_> = checks.iter().filter(|check| (check.kind == "division") == is_division).collect();
            let denial = match own.first() {
                _ if own.iter().any(|check| !["proved", "unreachable"].contains(&&*check.verdict)) => None,
                Some(check) => Some(verdict(check) + ", but it failed"),
                None => (site.kinds[0] == "operation").then(|| format!("`{spelled}` has no such check, but failed")),
            };
            self.visit(Subject::Trap, start, denial);
        }
        self.edits.push(Edit::insert(start, format!("leave(enter({first}), ")));
        Some(")".into())
    }
}
