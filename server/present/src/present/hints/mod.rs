//! Hints: each kind proposes drafts, and those of one line become one short label.

mod assignments;
mod conditions;
mod loops;
mod news;
mod panics;
mod requires;
mod returns;

use invar_ir::Span;

pub(super) use assignments::fact as assignment_fact;
pub(super) use loops::facts as loop_facts;

use super::lines::readable_line;
use super::spelling::Spelling;
use super::subject::Subject;
use super::{Hint, HintKind, View};

/// The characters that a label may have before the rest goes to its tooltip.
const LABEL_LIMIT: usize = 40;
/// A first fact may be this long, since half a fact would be a false one. VS Code cuts what is longer.
const FACT_LIMIT: usize = 43;

type Proposer = fn(&Subject, &mut Drafts);

struct Draft {
    /// The end of the line.
    offset: u32,
    kind: HintKind,
    /// Stands before the first fact: "returns ".
    lead: &'static str,
    facts: Vec<String>,
    remarks: Vec<String>,
}

/// The hints whose lines end in `lines`.
pub(super) fn within(subjects: &[Subject], lines: Span, view: &mut View) -> Vec<Hint> {
    let Some(spelling) = subjects.first().map(|subject| subject.spelling) else { return Vec::new() };
    let mut drafts = Drafts { lines, all: Vec::new() };
    let subjects = || subjects.iter().filter(|subject| !subject.is_only_a_name());
    for subject in subjects() {
        let switches = subject.preferences.hints;
        let kinds: [(bool, Proposer); 5] = [
            (switches.returns, returns::propose),
            (switches.requires, requires::propose),
            (switches.conditions, conditions::propose),
            (switches.loops, loops::propose),
            (switches.assignments, assignments::propose),
        ];
        kinds.into_iter().filter(|(is_on, _)| *is_on).for_each(|(_, propose)| propose(subject, &mut drafts));
    }
    drafts.all.sort_by_key(|draft| (draft.offset, draft.kind));
    if view.hints_at_panics {
        // It comes last on its line.
        subjects().for_each(|subject| panics::propose(subject, view, &mut drafts));
        drafts.all.sort_by_key(|draft| draft.offset);
    }
    drafts.all.chunk_by(|a, b| a.offset == b.offset).filter_map(|line| compose(line, spelling)).collect()
}

struct Drafts {
    lines: Span,
    all: Vec<Draft>,
}

impl Drafts {
    /// The line that holds this offset of the file, if its hint was asked for.
    fn wanted_line(&self, subject: &Subject, offset: u32) -> Option<Span> {
        (self.lines.start..=self.lines.end).contains(&offset).then(|| readable_line(subject.text, offset))?
    }

    fn add(&mut self, line: Span, kind: HintKind, lead: &'static str, facts: Vec<String>) {
        self.add_explained(line, kind, lead, facts, Vec::new());
    }

    /// The remarks are sentences that go to the tooltip.
    fn add_explained(
        &mut self,
        line: Span,
        kind: HintKind,
        lead: &'static str,
        facts: Vec<String>,
        remarks: Vec<String>,
    ) {
        if !facts.is_empty() {
            self.all.push(Draft { offset: line.end, kind, lead, facts, remarks });
        }
    }
}

fn compose(line: &[Draft], spelling: Spelling) -> Option<Hint> {
    let mut label = String::new();
    let mut is_cut = false;
    'line: for (position, draft) in line.iter().enumerate() {
        let is_claim = draft.kind == HintKind::Returns && draft.lead.is_empty();
        let continues = position > 0 && line[position - 1].kind == draft.kind && draft.lead.is_empty() && !is_claim;
        let mut is_first = true;
        for fact in &draft.facts {
            let separator = match (label.is_empty(), is_first && !continues) {
                (true, _) => "",
                (false, true) => "; ",
                (false, false) => ", ",
            };
            let longer = format!("{label}{separator}{}{fact}", if is_first { draft.lead } else { "" });
            if longer.chars().count() <= if label.is_empty() || is_claim { FACT_LIMIT } else { LABEL_LIMIT } {
                (label, is_first) = (longer, false);
            } else {
                is_cut = true;
                if !label.is_empty() {
                    break 'line;
                }
            }
        }
    }
    let first = line.first()?;
    let mut tooltip = Vec::new();
    if is_cut {
        let start = if label.is_empty() { first.lead.trim_end() } else { &label };
        if start.is_empty() {
            return None;
        }
        label = format!("{start} {}", spelling.ellipsis());
        tooltip.extend(line.iter().flat_map(Draft::in_full));
    }
    for remark in line.iter().flat_map(|draft| &draft.remarks) {
        if !tooltip.contains(remark) {
            tooltip.push(remark.clone());
        }
    }
    Some(Hint { offset: first.offset, kind: first.kind, label, tooltip })
}

impl Draft {
    fn in_full(&self) -> impl Iterator<Item = String> {
        self.facts.iter().map(|fact| format!("{}{fact}", self.lead))
    }
}
