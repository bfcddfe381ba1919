//! `cannot panic`, on the line of the function's name.

use super::{Draft, Drafts, LABEL_LIMIT};
use crate::present::subject::Subject;
use crate::present::{HintKind, View, panics};

pub(super) fn propose(subject: &Subject, view: &mut View, drafts: &mut Drafts) {
    let line = drafts.wanted_line(subject, subject.name_span().end).filter(|_| subject.function.looks_fallible());
    let Some(line) = line else { return };
    let Some(label) = panics::label(&panics::verdict(subject, view), LABEL_LIMIT) else { return };
    // With a contract, only what the callers pass can be the reason.
    let rests_on_callers = !subject.facts.contract.requires.is_empty();
    let remarks = Vec::from_iter(rests_on_callers.then(|| "No call of it makes it panic.".into()));
    drafts.all.push(Draft { offset: line.end, kind: HintKind::Returns, lead: "", facts: vec![label], remarks });
}
