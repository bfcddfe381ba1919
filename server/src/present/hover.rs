//! Hovers on expressions, loop keywords and function names.

use std::collections::{BTreeMap, BTreeSet};

use invar_domains::{Interval, Number};
use invar_engine::{CheckFact, Details, Invariant, LoopDetails, Relation, Standing, ValueFact, Verdict};
use invar_ir::{CheckKind, IntType, Notation, Role, Site, Span};

use super::facts::{Shape, is_vast, known_bits};
use super::messages::message;
use super::source_text::{has_test, literal_value};
use super::subject::Subject;
use super::text::code;
use super::view::length;
use super::{FunctionStatus, Hover, Section, Text, TraceStep, contract, invariant, lesson, pointers, result};

/// The most entries of one list.
const ITEM_LIMIT: usize = 12;
const MARKS: [(Verdict, &str); 5] = [
    (Verdict::Violated, "✗ "),
    (Verdict::Possible, "⚠ "),
    (Verdict::Unknown, "? "),
    (Verdict::Proved, "✓ "),
    (Verdict::Unreachable, ""),
];

/// All that is known about one span of the source map.
#[derive(Default)]
struct Topic<'a> {
    /// Several, if a macro uses its argument more than once.
    values: Vec<(&'a Site, &'a ValueFact, &'a [Relation])>,
    checks: Vec<(&'a Site, &'a CheckFact)>,
    outcome: Option<bool>,
    loop_details: Option<&'a LoopDetails>,
}

pub(super) fn at(subject: &Subject, offset: u32, details: impl FnOnce() -> Details) -> Option<Hover> {
    let holds = |span: Span| span.range().contains(&(offset as usize));
    if holds(subject.name_span()) {
        return Some(of_function(subject));
    }
    if let Some(span) = super::diagnostics::faded(subject).into_iter().find(|span| holds(*span)) {
        return Some(of_unreachable(span));
    }
    let details = details();
    let mut near: Vec<_> =
        topics(subject, &details).into_iter().filter(|(span, _)| holds(subject.locate(*span))).collect();
    near.sort_by_key(|(span, _)| length(*span));
    near.iter().find_map(|(span, topic)| of_topic(subject, *span, topic))
}

pub(super) fn all(subject: &Subject, details: &Details) -> Vec<Hover> {
    let topics = topics(subject, details);
    let mut all: Vec<_> = topics.iter().filter_map(|(span, topic)| of_topic(subject, *span, topic)).collect();
    all.extend(super::diagnostics::faded(subject).into_iter().map(of_unreachable));
    all.push(of_function(subject));
    all.retain(|hover| length(hover.span) > 0);
    all.sort_by_key(|hover| hover.span);
    all
}

fn topics<'a>(subject: &'a Subject, details: &'a Details) -> BTreeMap<Span, Topic<'a>> {
    let mut topics = BTreeMap::<Span, Topic>::new();
    let assigned = subject.facts.assignments.iter().map(|(site, value)| (*site, value, &[][..]));
    for (site, value, relations) in
        details.values.iter().map(|fact| (fact.site, &fact.value, &fact.relations[..])).chain(assigned)
    {
        if let Some(site) = subject.written_site(site) {
            topics.entry(site.span).or_default().values.push((site, value, relations));
        }
    }
    for check in subject.checks() {
        let Some(site) = subject.site(check.site) else { continue };
        topics.entry(site.span).or_default().checks.push((site, check));
        // The pointer often rests on an operand rather than on the operator.
        let Role::Operation { subject: operand, container } = site.role else { continue };
        for part in operand.into_iter().chain(container).filter(|part| *part != site.span) {
            topics.entry(part).or_default().checks.push((site, check));
        }
    }
    for &(site, truth) in &subject.facts.conditions {
        if let Some(site) = subject.written_site(site) {
            topics.entry(site.span).or_default().outcome = Some(truth);
        }
    }
    for each in &details.loops {
        if let Some(site) = subject.written_site(each.site) {
            topics.entry(site.span).or_default().loop_details = Some(each);
        }
    }
    topics
}

fn section(heading: impl Into<String>, items: impl IntoIterator<Item = String>) -> Section {
    let mut items: Vec<_> = items.into_iter().map(Text::new).collect();
    items.dedup();
    if items.len() > ITEM_LIMIT {
        let more = items.split_off(ITEM_LIMIT - 1).len();
        items.push(Text::new(format!("and {more} more")));
    }
    Section { heading: Text::new(heading), items }
}

fn of_unreachable(span: Span) -> Hover {
    Hover { span, sections: vec![section("No execution gets here.", [])] }
}

fn of_topic(subject: &Subject, span: Span, topic: &Topic) -> Option<Hover> {
    let mut sections = match (topic.loop_details, topic.outcome) {
        (Some(details), _) => of_loop(subject, span, details),
        (None, Some(truth)) => vec![section(format!("{} is always {truth}", code(&subject.quote(span))), [])],
        (None, None) => of_value(subject, span, topic).into_iter().collect(),
    };
    if !topic.checks.is_empty() {
        sections.push(section("", verdicts(subject, &topic.checks)));
    }
    (!sections.is_empty()).then(|| Hover { span: subject.locate(span), sections })
}

/// The gravest come first. Checks that need no sentence share a line.
fn verdicts(subject: &Subject, checks: &[(&Site, &CheckFact)]) -> Vec<String> {
    let mut lines = Vec::new();
    for (verdict, mark) in MARKS {
        let lead = format!("{}{}", subject.spelling.pick(mark, ""), verdict.name());
        let (mut sentences, mut kinds) = (Vec::new(), BTreeSet::new());
        for (site, check) in checks.iter().filter(|(_, check)| subject.verdict(check) == verdict) {
            if needs_sentence(subject, site, check) {
                let sentence = message(subject, check, site).marked().replacen("cannot prove that ", "whether ", 1);
                sentences.extend(
                    Some(format!("{lead}{} {sentence}", if verdict == Verdict::Unknown { "" } else { ":" }))
                        .filter(|line| !sentences.contains(line)),
                );
            } else {
                kinds.insert(check.kind);
            }
        }
        let kinds: Vec<_> = kinds.into_iter().map(CheckKind::name).collect();
        lines.extend(sentences);
        lines.extend((!kinds.is_empty()).then(|| format!("{lead}: {}", kinds.join(", "))));
    }
    lines
}

fn needs_sentence(subject: &Subject, site: &Site, check: &CheckFact) -> bool {
    let verdict = subject.verdict(check);
    match (verdict, check.kind) {
        (Verdict::Unreachable, _) => false,
        // The editor shows the diagnostic beside the hover.
        _ if subject.preferences.severity(check.kind, verdict).is_some() && check.repeats.is_none() => false,
        (Verdict::Possible | Verdict::Violated, _) => true,
        // Every use of a pointer has these.
        (_, CheckKind::Null | CheckKind::Lifetime | CheckKind::Uninitialized) => false,
        (_, CheckKind::Index) => check.failure.is_some() && !site.expanded || subject.spelled(site.span).ends_with(']'),
        _ => !site.expanded,
    }
}

fn of_value(subject: &Subject, span: Span, topic: &Topic) -> Option<Section> {
    // `i++` has a value and assigns another. The assignment says more.
    let is_assignment = |site: &Site| matches!(site.role, Role::Assignment { .. });
    let assigns = topic.values.iter().any(|(site, ..)| is_assignment(site));
    let values: Vec<_> = topic.values.iter().filter(|(site, ..)| is_assignment(site) == assigns).collect();
    let &&(site, value, relations) = values.first()?;
    let name = match &site.role {
        Role::Assignment { name, .. } => subject.spelling.name(name),
        _ if literal_value(subject.spelled(span)).is_some() => return None,
        _ => subject.quote(span),
    };
    let lead = if assigns { "After this, " } else { "" };
    match value {
        ValueFact::Int { number, ty } => {
            let number = values.iter().fold(*number, |all, (_, other, _)| match other {
                ValueFact::Int { number, .. } => all.join(number),
                _ => all,
            });
            let shared = relations.iter().filter(|each| values.iter().all(|(.., others)| others.contains(each)));
            let relations = invariant::essential(shared.collect());
            let relations = relations.iter().map(|relation| code(&subject.spelling.relation(relation, Some(&name))));
            let bits = known_bits(&number, *ty, subject.spelling).map(|bits| format!("bits {}", code(&bits)));
            let heading = integer_heading(subject, &name, &number, *ty, &site.notation);
            Some(section(format!("{lead}{heading}"), relations.chain(bits)))
        }
        _ if values.iter().any(|(_, other, _)| *other != value) => None,
        ValueFact::Pointer(pointer) => {
            let heading = format!("{lead}{} {}", code(&name), pointers::nullness(pointer));
            Some(section(heading, pointers::targets(subject, pointer)))
        }
        ValueFact::Float(range) => {
            let amount = pointers::amount(*range, subject.spelling)?;
            Some(section(format!("{lead}{} is {amount}", code(&name)), []))
        }
    }
}

fn integer_heading(subject: &Subject, name: &str, number: &Number, ty: IntType, notation: &Notation) -> String {
    match Shape::complete(number, ty, notation).fact(&name.into(), name, subject.spelling) {
        Some(_) if has_test(name) && number.interval() == Interval::new(0, 1) => {
            format!("{} may be true or false", code(name))
        }
        // `a < b ≥ 1` would read as one expression.
        Some(fact) if has_test(name) => format!("{} {}", code(name), code(fact.text[name.len()..].trim_start())),
        Some(fact) => code(&fact.text),
        None if ty == IntType::BOOL => format!("{} may be true or false", code(name)),
        None if ty == IntType::UNBOUNDED => format!("{} may be any integer", code(name)),
        None => {
            let sign = if ty.signed { "signed" } else { "unsigned" };
            format!("{} may be any {sign} {}-bit value", code(name), ty.bits)
        }
    }
}

fn of_loop(subject: &Subject, keyword: Span, details: &LoopDetails) -> Vec<Section> {
    let Some(head) = &details.head else { return vec![section("No execution gets here.", [])] };
    let offset = match subject.site(details.site).map(|site| &site.role) {
        Some(Role::Loop { header_end, .. }) => subject.locate_offset(*header_end),
        _ => subject.locate(keyword).end,
    };
    let facts = |state: &Invariant| invariant::complete(subject, &invariant::about_loop(subject, state, offset));
    let list = |heading: &str, state: &Invariant| match facts(state) {
        facts if facts.is_empty() => section(format!("{heading}, nothing is known of its variables."), []),
        facts => section(heading, facts.iter().map(|fact| code(fact))),
    };
    let exit = details
        .exit
        .as_ref()
        .map_or_else(|| section("Execution never continues after it.", []), |exit| list("After the loop", exit));
    let mut sections = vec![list("At the head of the loop", head), exit];
    let steps = lesson::trace_of(subject, details);
    if steps.len() > 1 && is_legible(details) && steps.iter().all(|step| !step.head.0.is_empty()) {
        sections.push(section("How the invariant was reached", trace(subject, &steps)));
    }
    sections
}

/// Rounds that halve a type's range teach nothing.
fn is_legible(details: &LoopDetails) -> bool {
    let mut variables = details.trace.iter().flat_map(|round| &round.head).flat_map(|state| &state.variables);
    variables.all(|each| {
        let (Interval { low, high }, ty) = (each.number.interval(), each.ty);
        ty == IntType::UNBOUNDED || (!is_vast(low) || low == ty.min()) && (!is_vast(high) || high == ty.max())
    })
}

/// A long trace keeps its start and its end.
fn trace(subject: &Subject, steps: &[TraceStep]) -> Vec<String> {
    let line = |step: &TraceStep| {
        let remark = match step.outcome {
            Some((_, Standing::Inductive)) => " (an invariant)",
            Some((_, Standing::Fixpoint)) => " (a fixpoint)",
            _ => "",
        };
        format!("{}: {}{remark}", step.name, code(&step.head.to_string()))
    };
    let mut lines: Vec<_> = steps.iter().map(line).collect();
    if lines.len() > 8 {
        lines.splice(3..lines.len() - 4, [subject.spelling.ellipsis().to_owned()]);
    }
    lines
}

fn of_function(subject: &Subject) -> Hover {
    let (name, contract) = (code(&subject.function.name), &subject.facts.contract);
    let mut sections = vec![section(format!("{name}: {}", subject.counts()), [])];
    let status = subject.status();
    if let Some(reason) = status.reason() {
        let lead = if let FunctionStatus::Skipped(_) = status { "Not analysed" } else { "Analysed in part" };
        sections.push(section(format!("{lead}: {}", Text::from_backticks(reason).marked()), []));
    }
    let result: Vec<_> = match &contract.returns {
        _ if contract.never_returns => vec!["never".into()],
        Some(ValueFact::Int { number, ty }) => {
            result::in_full(subject, number, *ty, &subject.origin.map.notation).iter().map(|it| code(it)).collect()
        }
        Some(ValueFact::Pointer(pointer)) => {
            let nullness = format!("a pointer that {}", pointers::nullness(pointer));
            std::iter::once(nullness).chain(pointers::targets(subject, pointer)).collect()
        }
        Some(ValueFact::Float(range)) => pointers::amount(*range, subject.spelling).into_iter().collect(),
        None => Vec::new(),
    };
    let requirements: Vec<_> = contract::requirements(subject, true).iter().map(|fact| code(&fact.text)).collect();
    let lists = [("Returns", result), ("Requires", requirements)].into_iter().filter(|(_, items)| !items.is_empty());
    sections.extend(lists.map(|(heading, items)| section(heading, items)));
    Hover { span: subject.name_span(), sections }
}
