//! Rewrites a copy of a program so that it tests, as it runs, what invar says about it.

use std::collections::BTreeSet;
use std::ops::Range;

use super::claim::{Claim, MAX_VALUES, Subject, Test};
use super::label;
use super::markup::{self, Edit, Marked, Site};
use super::report::{Check, Read, Report};
use super::text::{Text, first_word, is_word_character};

pub(super) struct Instrumenter<'a> {
    pub report: &'a Report,
    /// The names of macros, whose uses cannot be treated as the expressions that they look like.
    pub macros: &'a BTreeSet<String>,
    pub text: Text<'a>,
    pub source: usize,
    pub claims: &'a mut Vec<Claim>,
    pub edits: Vec<Edit>,
}

/// The tests of a read's own value, and what they say.
pub(super) fn value_tests(read: &Read) -> (Vec<Test>, String) {
    let (low, high) = (read.min.map_or(i128::MIN, |low| low.0), read.max.map_or(i128::MAX, |high| high.0));
    let mut tests = vec![Test::Linear { low, high, coefficients: vec![1] }];
    let stride = read.modulus.zip(read.residue);
    tests.extend(stride.map(|(modulus, residue)| Test::Stride { modulus: modulus.0, residue: residue.0 }));
    let [zeros, ones] = [read.known_zeros, read.known_ones].map(|bits| bits.map_or(0, |bits| bits.0));
    tests.extend((zeros | ones != 0).then_some(Test::Bits { zeros, ones }));
    tests.extend(read.excluded.map(|hole| Test::Excludes(hole.0)));
    tests.extend(read.members.as_ref().map(|all| Test::Among(all.iter().map(|member| member.0).collect())));
    let statement = format!("`{}` at column {} is in [{low}, {high}] {:?}", read.name, read.column, &tests[1..]);
    (tests, statement)
}

impl Instrumenter<'_> {
    /// Unless the program `may_trap`, none of its operations fails.
    pub(super) fn rewrite(mut self, marked: &Marked, may_trap: bool) -> String {
        self.report.unreachable.iter().for_each(|&extent| self.faded(self.text.range(extent)));
        let checks = self.checks_by_site(&marked.sites);
        let first_claims: Vec<_> =
            marked.sites.iter().zip(checks).map(|(site, checks)| self.site(site, &checks)).collect();
        self.edits.extend(marked.edits.iter().map(|edit| {
            let text =
                edit.site.map_or(edit.text.clone(), |site| edit.text.replace('@', &first_claims[site].to_string()));
            Edit::replace(edit.range.clone(), text)
        }));
        if !may_trap {
            self.report.checks.iter().for_each(|check| self.never_failing(check));
        }
        self.report.values.iter().for_each(|read| self.read(read));
        if self.macros.contains("SEE") {
            self.text.all.match_indices("SEE(").for_each(|(start, _)| self.seen(start));
        }
        markup::apply(self.text.all, self.edits)
    }

    /// Returns the expression that visits the new claim.
    fn claim(
        &mut self,
        subject: Subject,
        line: usize,
        statement: String,
        values: Vec<String>,
        tests: Vec<Test>,
    ) -> String {
        let claim = Claim { subject, source: self.source, line, statement, values, tests };
        let probe = claim.probe(self.claims.len());
        self.claims.push(claim);
        probe
    }

    /// A claim that any visit refutes if invar says that there is none, for this reason.
    fn visit(&mut self, subject: Subject, line: usize, denial: Option<String>) -> String {
        let tests = denial.iter().map(|_| Test::NEVER).collect();
        self.claim(subject, line, denial.unwrap_or_default(), Vec::new(), tests)
    }

    fn read(&mut self, read: &Read) {
        let (start, name) = (self.text.offset(read.line, read.column), &read.name);
        let is_member = self.text.all[..start].ends_with('.') || self.text.all[..start].ends_with("->");
        if first_word(&self.text.all[start..]) != name || is_member || self.macros.contains(name) {
            return;
        }
        let (mut tests, mut statement) = value_tests(read);
        let mut values = vec![name.clone()];
        for relation in &read.relations {
            let is_open = relation.terms.iter().any(|term| self.text.changes_beside(&term.name, start));
            if is_open || values.len() + relation.terms.len() > MAX_VALUES {
                continue;
            }
            let mut coefficients = vec![0; MAX_VALUES];
            statement += ",";
            for term in &relation.terms {
                let at = values.iter().position(|each| *each == term.name).unwrap_or(values.len());
                values.extend((at == values.len()).then(|| term.name.clone()));
                coefficients[at] += term.coefficient.0;
                statement += &format!(" {:+}·{}", term.coefficient.0, term.name);
            }
            coefficients.truncate(values.len());
            let high = relation.constant.0;
            statement += &format!(" {} {high}", relation.op);
            tests.push(Test::Linear { low: if relation.op == "==" { high } else { i128::MIN }, high, coefficients });
        }
        let subject = if values.len() > 1 { Subject::Relation } else { Subject::Value };
        let mut probe = self.claim(subject, read.line, statement, values, tests);
        if read.max.is_none() {
            // A probe cannot take the upper half of `unsigned __int128`.
            probe = format!("INVAR_SIGNED({name}) || (invar_wide){name} >= 0 ? {probe} : (void)0");
        }
        self.edits.push(Edit::replace(start..start + name.len(), format!("(*({probe}, &{name}))")));
    }

    /// The macro `SEE` of the fixtures reads its argument's value as `seen`.
    fn seen(&mut self, start: usize) {
        let (line, id) = (self.text.line_of(start), self.claims.len());
        let is_here = |read: &&Read| read.name == "seen" && self.text.offset(read.line, read.column) == start;
        let unseen =
            || (vec![Test::NEVER], format!("`SEE` at column {} is not reached", start + 1 - self.text.offset(line, 1)));
        let (tests, statement) = self.report.values.iter().find(is_here).map_or_else(unseen, value_tests);
        self.claim(Subject::Value, line, statement, vec!["seen".into()], tests);
        self.edits.push(Edit::replace(start..start + "SEE(".len(), format!("INVAR_SEE({id}, ")));
    }

    /// Faded code can be entered at its start and at its labels.
    fn faded(&mut self, range: Range<usize>) {
        let line_starts = self.text.all[range.clone()].match_indices('\n').map(|(at, _)| range.start + at + 1);
        let labels = line_starts.filter_map(|start| self.text.after_label(start));
        let entries: BTreeSet<_> = labels.chain([self.text.after_label(range.start).unwrap_or(range.start)]).collect();
        for entry in entries.into_iter().filter(|&entry| entry < range.end) {
            let before = self.text.all[..entry].trim_end();
            let denial = Some("this code is faded as unreachable".into());
            let probe = self.visit(Subject::Unreachable, self.text.line_of(entry), denial);
            if self.text.all[entry..].starts_with('{') {
                self.edits.push(Edit::insert(entry + 1, format!("{probe};")));
            } else if before.ends_with([';', '{', '}', ':']) {
                self.edits.push(Edit::insert(entry, format!("{probe};")));
            } else if self.text.all[range.clone()].ends_with([';', '}']) {
                self.edits.push(Edit::insert(entry, format!("if ({probe}, 0) {{}} else ")));
            }
        }
    }

    /// In a program that is known never to fail, what is violated or unreachable must not be visited.
    fn never_failing(&mut self, check: &Check) {
        let range = self.text.range(check.extent);
        let spelled = &self.text.all[range.clone()];
        let is_fatal = !["conversion", "wraparound", "uninitialized", "assertion"].contains(&&*check.kind);
        let is_denied = check.verdict == "unreachable" || check.verdict == "violated" && is_fatal;
        let head = spelled.trim_start_matches(['*', '(']);
        let name = first_word(head);
        let after = head[name.len()..].trim_start();
        // Only a name that is certainly a variable can be wrapped without changing what the expression is.
        let is_variable = !name.is_empty()
            && !name.starts_with(|each: char| each.is_ascii_digit() || each.is_uppercase())
            && !self.macros.contains(name)
            && !after.starts_with(|each| is_word_character(each) || "*()".contains(each));
        // The variable may be read before a call that never returns.
        if is_denied && is_variable && !self.text.has_call_around(range.start) {
            let denial = format!("the {} check of `{spelled}` is {}", check.kind, check.verdict);
            let probe = self.visit(Subject::Pass, check.extent.line, Some(denial));
            let start = range.end - head.len();
            self.edits.push(Edit::insert(start, format!("(*({probe}, &")));
            self.edits.push(Edit::insert(start + name.len(), "))".into()));
        }
    }

    /// Each check belongs to the smallest site of its kind that holds it.
    fn checks_by_site(&self, sites: &[Site]) -> Vec<Vec<Check>> {
        let mut found = vec![Vec::new(); sites.len()];
        for check in &self.report.checks {
            let range = self.text.range(check.extent);
            let bare = |range: &Range<usize>| self.text.all[range.clone()].trim_matches(['(', ')']);
            let holding = sites.iter().enumerate().filter(|(_, site)| {
                let holds = site.range.start <= range.start && range.end <= site.range.end;
                // Not every conversion is a site, so one may stand inside another's.
                holds
                    && site.kinds.contains(&check.kind)
                    && (check.kind != "conversion" || bare(&range) == bare(&site.range))
            });
            if let Some((index, _)) = holding.min_by_key(|(_, site)| site.range.len()) {
                found[index].push(check.clone());
            }
        }
        found
    }

    /// Returns the number of the site's first claim.
    fn site(&mut self, site: &Site, checks: &[Check]) -> usize {
        let (first, line) = (self.claims.len(), self.text.line_of(site.range.start));
        match site.kinds[0].as_str() {
            "condition" => {
                for denial in ["always false", "always true"] {
                    let is_denied = self.report.hint_parts(line).iter().any(|part| part == denial);
                    self.visit(Subject::Hint, line, is_denied.then(|| format!("the hint `{denial}`")));
                }
            }
            "entry" => {
                let is_denied = self.report.function_at(line).is_some_and(|function| function.status == "unreachable");
                if is_denied {
                    let probe = self.visit(Subject::Unreachable, line, Some("this function is unreachable".into()));
                    self.edits.push(Edit::insert(site.range.start, format!("{probe};")));
                }
            }
            "hint" => self.hint(site.range.start, line, false),
            // A whole state holds at a loop's head, and any other hint in its body.
            "head" if self.shows_state(line) => {
                self.edits.push(Edit::insert(site.range.start, "({".into()));
                self.hint(site.range.start, line, false);
                self.edits.push(Edit::insert(site.range.start, "}), ".into()));
            }
            "body" if !self.shows_state(line) => self.hint(site.range.start, line, false),
            "head" | "body" => {}
            "result" => {
                let signature = self.report.function_at(line).map_or(0, |function| function.line);
                self.hint(site.range.start, signature, true);
            }
            _ => self.operation(site, line, checks),
        }
        first
    }

    fn operation(&mut self, site: &Site, line: usize, checks: &[Check]) {
        let spelled = &self.text.all[site.range.clone()];
        let verdict = |check: &Check| format!("the {} check of `{spelled}` is {}", check.kind, check.verdict);
        let never_passed = checks.iter().find(|check| ["violated", "unreachable"].contains(&&*check.verdict));
        self.visit(Subject::Pass, line, never_passed.map(|check| verdict(check) + ", but it was passed"));
        let is_analysed = self.report.function_at(line).is_some_and(|function| function.status == "analyzed");
        for kind in &site.kinds {
            let own: Vec<_> = checks.iter().filter(|check| check.kind == *kind).collect();
            let denial = match own.first() {
                _ if own.iter().any(|check| !["proved", "unreachable"].contains(&&*check.verdict)) => None,
                Some(check) => Some(verdict(check) + ", but it failed"),
                None if is_analysed && kind != "conversion" => {
                    Some(format!("`{spelled}` has no {kind} check, but failed"))
                }
                None => None,
            };
            self.visit(Subject::Trap, line, denial);
        }
    }

    fn shows_state(&self, line: usize) -> bool {
        self.report.hints.iter().any(|hint| hint.line == line && hint.kind == "state")
    }

    /// Tests at `offset`, where a statement can stand, the facts of a line's hint.
    fn hint(&mut self, offset: usize, line: usize, is_result: bool) {
        let parts = self.report.hint_parts(line);
        if is_result && parts.iter().any(|part| part == "never returns") {
            let probe = self.visit(Subject::Hint, line, Some("the hint `never returns`".into()));
            self.edits.push(Edit::insert(offset, format!("{probe};")));
        }
        let is_wanted = |part: &&String| part.starts_with("returns ") == is_result && !part.contains("always ");
        for fact in parts.iter().filter(is_wanted).flat_map(|part| label::facts(part)) {
            let probe = self.claim(Subject::Hint, line, fact.text, vec![fact.condition], vec![Test::Among(vec![1])]);
            self.edits.push(Edit::insert(offset, format!("{probe};")));
        }
    }
}
