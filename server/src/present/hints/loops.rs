//! `0 ≤ i < n`: what holds in a loop's body.

use invar_engine::{Invariant, Relation};
use invar_ir::{Role, Span, Symbol};

use super::Drafts;
use crate::present::facts::{Claim, Fact};
use crate::present::source_text::says;
use crate::present::subject::Subject;
use crate::present::{HintKind, invariant, slice};

pub(super) fn propose(subject: &Subject, drafts: &mut Drafts) {
    for (id, state) in &subject.facts.loops {
        let Some(site) = subject.written_site(*id) else { continue };
        let Role::Loop { header_end, .. } = site.role else { continue };
        let header = subject.locate(Span::new(site.span.start, header_end));
        if let Some(line) = drafts.wanted_line(subject, header.end) {
            let mut facts = facts(subject, state, header.end);
            facts.retain(|fact| !repeats_guard(subject, state, fact, slice(subject.text, header)));
            drafts.add(line, HintKind::Loop, "", facts.into_iter().map(|fact| fact.text).collect());
        }
    }
}

/// What is worth saying of a loop whose header ends at `offset`.
pub(crate) fn facts(subject: &Subject, state: &Invariant, offset: u32) -> Vec<Fact> {
    invariant::telling(subject, &invariant::visible(subject, state, offset))
}

fn repeats_guard(subject: &Subject, state: &Invariant, fact: &Fact, header: &str) -> bool {
    let is_unsigned = |name: &Symbol| state.variables.iter().any(|each| each.name == *name && !each.ty.signed);
    let phrases = match &fact.claims[..] {
        // In a `for`, the 0 also says where the loop starts.
        [Claim::Linear(Relation { terms, constant: 0, .. }), Claim::Linear(relation)]
            if matches!(&terms[..], [(-1, name)] if is_unsigned(name)) && !header.starts_with("for") =>
        {
            ways_to_write(subject, relation)
        }
        [Claim::Linear(relation)] => ways_to_write(subject, relation),
        [Claim::Differs(name, 0)] => vec![format!("{name} != 0"), format!("({name})"), format!("({name} &&")],
        [Claim::Differs(name, value)] => vec![format!("{name} != {value}")],
        _ => Vec::new(),
    };
    phrases.iter().any(|phrase| says(header, phrase))
}

fn ways_to_write(subject: &Subject, relation: &Relation) -> Vec<String> {
    let spelling = subject.spelling.ascii();
    let mut ways: Vec<_> = relation.terms.iter().map(|(_, name)| spelling.relation(relation, Some(name))).collect();
    match (&relation.terms[..], relation.constant) {
        ([(-1, name)], -1) => ways.extend([format!("{name} > 0"), format!("{name} != 0"), format!("({name})")]),
        ([(-1, name)], constant) => ways.push(format!("{name} > {}", constant.saturating_neg().saturating_sub(1))),
        ([(1, name)], constant) => ways.push(format!("{name} < {}", constant.saturating_add(1))),
        _ => {}
    }
    ways
}
