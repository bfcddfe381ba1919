//! `requires out[0..n)`, on the line of the function's name.

use invar_ir::Span;

use super::Drafts;
use crate::present::facts::{Claim, Fact};
use crate::present::source_text::says;
use crate::present::subject::Subject;
use crate::present::{HintKind, contract};

pub(super) fn propose(subject: &Subject, drafts: &mut Drafts) {
    if let Some(line) = drafts.wanted_line(subject, subject.name_span().end) {
        let signature = subject.spelled(Span::new(subject.origin.map.name.end, subject.origin.map.body_start));
        // Nearly every function needs its pointers not to be null, so only the hover says it.
        let is_news = |fact: &Fact| {
            let as_declared = fact.text.replace("[0..", "[").replace(')', "]");
            !matches!(fact.claims[..], [Claim::NonNull(_)]) && !says(signature, &as_declared)
        };
        let facts = contract::requirements(subject, false).into_iter().filter(is_news).map(|fact| fact.text);
        drafts.add(line, HintKind::Requires, "requires ", facts.collect());
    }
}
