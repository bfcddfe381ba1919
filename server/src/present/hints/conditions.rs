//! `always false`, where a condition ends.

use invar_ir::{Role, Site, Span};

use super::Drafts;
use crate::present::HintKind;
use crate::present::source_text::abridged;
use crate::present::subject::Subject;

const QUOTATION_LIMIT: usize = 24;

pub(super) fn propose(subject: &Subject, drafts: &mut Drafts) {
    for &(id, truth) in &subject.facts.conditions {
        let Some(site) = subject.written_site(id) else { continue };
        let Some(line) = drafts.wanted_line(subject, subject.locate(site.span).end) else { continue };
        let others: Vec<_> = others_on_line(subject, site, line).collect();
        // A macro that uses its argument twice has a site for each use, and they may disagree.
        if others.iter().any(|other| other.span == site.span) {
            continue;
        }
        let fact = if others.is_empty() {
            format!("always {truth}")
        } else {
            let condition = abridged(subject.spelled(site.span), QUOTATION_LIMIT, subject.spelling.ellipsis());
            format!("{condition} is always {truth}")
        };
        drafts.add(line, HintKind::Condition, "", vec![fact]);
    }
}

fn others_on_line<'a>(subject: &'a Subject, site: &'a Site, line: Span) -> impl Iterator<Item = &'a Site> {
    let line = line.start..=line.end;
    subject.origin.map.sites.iter().filter(move |other| {
        let is_condition = other.role == Role::Condition && !other.expanded && !std::ptr::eq(*other, site);
        is_condition && line.contains(&subject.locate(other.span).end)
    })
}
