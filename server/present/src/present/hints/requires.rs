//! `requires out[0..n)`, on the line of the function's name.

use invar_ir::Span;

use super::Drafts;
use crate::present::facts::{Claim, Fact};
use crate::present::source_text::says;
use crate::present::subject::Subject;
use crate::present::{HintKind, contract};

pub(super) fn propose(subject: &Subject, drafts: &mut Drafts) {
    let Some(line) = drafts.wanted_line(subject, subject.name_span().end) else { return };
    let signature = subject.spelled(Span::new(subject.origin.map.name.end, subject.origin.map.body_start));
    // Nearly every function needs its pointers not to be null, so the label leaves that out.
    let is_news = |fact: &Fact| {
        let as_declared = fact.text.replace("[0..", "[").replace(')', "]");
        !matches!(fact.claims[..], [Claim::NonNull(_)]) && !says(signature, &as_declared)
    };
    let news: Vec<_> =
        contract::requirements(subject, false).into_iter().filter(is_news).map(|fact| fact.text).collect();
    // What `main` is given is not up to any caller.
    if news.is_empty() || subject.name() == "main" {
        return;
    }
    let all: Vec<_> = contract::requirements(subject, true).into_iter().map(|fact| fact.text).collect();
    let mut remarks: Vec<_> = all.iter().filter(|_| all != news).map(|clause| format!("requires {clause}")).collect();
    remarks.extend(contract::unsettled(subject));
    drafts.add_explained(line, HintKind::Requires, "requires ", news, remarks);
}
