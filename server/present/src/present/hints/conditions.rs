//! `always false`, where a condition ends.

use invar_ir::{Role, Site, SiteId, Span};

use super::Drafts;
use crate::present::lines::line_start;
use crate::present::source_text::{abridged, is_word_character, split_comment, words};
use crate::present::subject::Subject;
use crate::present::{HintKind, slice};

const QUOTATION_LIMIT: usize = 24;
const LINE_LIMIT: usize = 60;
const DECIDER_LIMIT: usize = 4;
const KEYWORDS: [&str; 2] = ["if", "while"];

pub(super) fn propose(subject: &Subject, drafts: &mut Drafts) {
    for &(id, truth) in &subject.facts.conditions {
        let Some(site) = subject.written_site(id) else { continue };
        let Some(line) = drafts.wanted_line(subject, subject.locate(site.span).end) else { continue };
        let others: Vec<_> = others_on_line(subject, site, line).collect();
        // A macro that uses its argument twice has a site for each use, and they may disagree.
        if others.iter().any(|other| other.span == site.span) {
            continue;
        }
        let fact = if others.is_empty() && is_unmistakable(subject.text, subject.locate(site.span), line) {
            format!("always {truth}")
        } else {
            let condition = abridged(subject.spelled(site.span), QUOTATION_LIMIT, subject.spelling.ellipsis());
            format!("{condition} is always {truth}")
        };
        drafts.add_explained(line, HintKind::Condition, "", vec![fact], deciders(subject, id));
    }
}

/// A sentence for each line that makes the condition constant.
fn deciders(subject: &Subject, condition: SiteId) -> Vec<String> {
    let own = subject.explanations.deciders.iter().filter(|(each, _)| *each == condition);
    let mut sites: Vec<_> =
        own.filter_map(|&(_, decider)| subject.site(decider)).filter(|site| site.span.end > 0).collect();
    sites.sort_by_key(|site| site.span);
    sites.dedup_by_key(|site| line_start(subject.text, subject.locate(site.span).start));
    let own = subject.site(condition).map_or(Span::default(), |site| site.span);
    let sentence = |site: &Site| match site.role {
        Role::Condition if site.span == own => {
            "Decided by the condition alone: its operators and types allow nothing else.".into()
        }
        Role::Declaration if site.span.start < subject.origin.map.body_start => {
            let (name, line) = (subject.quote(site.span), subject.line_number(site));
            format!("Decided by the parameter {name} on line {line}: by its type, or by what the callers pass.")
        }
        Role::Read { .. } | Role::Expression if own.start <= site.span.start && site.span.end <= own.end => {
            format!("Decided by the condition itself, given all that {} is ever set to.", subject.quote(site.span))
        }
        _ => {
            let code = split_comment(subject.line_at(subject.locate(site.span).start)).0.trim();
            let code = abridged(code, LINE_LIMIT, subject.spelling.ellipsis());
            format!("Decided by line {}: {code}", subject.line_number(site))
        }
    };
    sites.into_iter().take(DECIDER_LIMIT).map(sentence).collect()
}

/// Whether the condition is all that an `if` or `while` tests, and `line` has no other. The sites do not tell, since a
/// deliberate constant has none.
fn is_unmistakable(text: &str, condition: Span, line: Span) -> bool {
    let (before, after) = (slice(text, Span::new(0, condition.start)), slice(text, Span::new(condition.end, u32::MAX)));
    let head = before.trim_end_matches(|c: char| c == '(' || c.is_whitespace());
    let opened = before[head.len()..].matches('(').count();
    let closed = after.chars().filter(|c| !c.is_whitespace()).take(opened).take_while(|&c| c == ')').count();
    let keyword = &head[head.trim_end_matches(is_word_character).len()..];
    let on_line = words(split_comment(slice(text, line)).0).filter(|word| KEYWORDS.contains(word)).count();
    KEYWORDS.contains(&keyword) && closed == opened && on_line == usize::from(head.len() > line.start as usize)
}

fn others_on_line<'a>(subject: &'a Subject, site: &'a Site, line: Span) -> impl Iterator<Item = &'a Site> {
    let line = line.start..=line.end;
    subject.origin.map.sites.iter().filter(move |other| {
        let is_condition = other.role == Role::Condition && !other.expanded && !std::ptr::eq(*other, site);
        is_condition && line.contains(&subject.locate(other.span).end)
    })
}
