//! Hovers on expressions, loop keywords and function names.

use std::collections::BTreeMap;

use invar_domains::{Interval, Number};
use invar_engine::{
    CheckFact, Depth, Details, Invariant, LikelyFatal, LoopDetails, Relation, Standing, ValueFact, Verdict,
};
use invar_ir::{ExprKind, IntType, Notation, Role, Site, SiteId, Span};

use super::bits::Flags;
use super::facts::{Idiom, Shape, is_number, is_vast};
use super::flow::Flow;
use super::source_text::{has_test, literal_value};
use super::subject::Subject;
use super::text::code;
use super::view::length;
use super::{
    FunctionStatus, Hover, Language, Section, Text, TraceStep, View, contract, invariant, lesson, panics, pointers,
    result, verdicts,
};

/// The most entries of one list.
const ITEM_LIMIT: usize = 12;

/// All that is known about one span of the source map.
#[derive(Default)]
struct Topic<'a> {
    /// Several, if a macro uses its argument more than once.
    values: Vec<(SiteId, &'a Site, &'a ValueFact, &'a [Relation])>,
    checks: Vec<(&'a Site, &'a CheckFact)>,
    outcome: Option<bool>,
    loop_details: Option<&'a LoopDetails>,
}

pub(super) fn at(subject: &Subject, offset: u32, view: &mut View) -> Option<Hover> {
    if is_written_by_macro(subject) {
        return None;
    }
    let holds = |span: Span| span.range().contains(&(offset as usize));
    let flow = Flow::new(subject);
    if holds(subject.name_span()) {
        return Some(of_function(subject, &flow, &view.likely_fatal(subject.id), view));
    }
    if let Some(span) = super::diagnostics::faded(subject).into_iter().find(|span| holds(*span)) {
        return Some(of_unreachable(span));
    }
    let details = view.details(subject.id, Depth::Values);
    let mut near: Vec<_> =
        topics(subject, &details).into_iter().filter(|(span, _)| holds(subject.locate(*span))).collect();
    near.sort_by_key(|(span, _)| length(*span));
    near.iter().find_map(|(span, topic)| {
        let is_open = topic.checks.iter().any(|(_, check)| check.verdict >= Verdict::Unknown);
        let fatal = if is_open { view.likely_fatal(subject.id) } else { Vec::new() };
        of_topic(subject, &flow, *span, topic, &fatal)
    })
}

pub(super) fn all(subject: &Subject, view: &mut View) -> Vec<Hover> {
    if is_written_by_macro(subject) {
        return Vec::new();
    }
    let (details, fatal) = (&view.details(subject.id, Depth::Values), &view.likely_fatal(subject.id));
    let (topics, flow) = (topics(subject, details), Flow::new(subject));
    let mut all: Vec<_> =
        topics.iter().filter_map(|(span, topic)| of_topic(subject, &flow, *span, topic, fatal)).collect();
    all.extend(super::diagnostics::faded(subject).into_iter().map(of_unreachable));
    all.push(of_function(subject, &flow, fatal, view));
    all.retain(|hover| length(hover.span) > 0);
    all.sort_by_key(|hover| hover.span);
    all
}

/// What is true of it need not be of the others that the same text stands for.
fn is_written_by_macro(subject: &Subject) -> bool {
    subject.is_only_a_name() && subject.origin.problem.is_none()
}

fn topics<'a>(subject: &'a Subject, details: &'a Details) -> BTreeMap<Span, Topic<'a>> {
    let mut topics = BTreeMap::<Span, Topic>::new();
    let assigned = subject.facts.assignments.iter().map(|(site, value)| (*site, value, &[][..]));
    for (id, value, relations) in
        details.values.iter().map(|fact| (fact.site, &fact.value, &fact.relations[..])).chain(assigned)
    {
        // A value at a statement's site is evidence that a library supplies, and not the value of that text.
        if let Some(site) = subject.written_site(id).filter(|site| site.role != Role::Statement) {
            topics.entry(site.span).or_default().values.push((id, site, value, relations));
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

fn of_topic(subject: &Subject, flow: &Flow, span: Span, topic: &Topic, fatal: &[LikelyFatal]) -> Option<Hover> {
    let mut sections = match (topic.loop_details, topic.outcome) {
        (Some(details), _) => of_loop(subject, span, details),
        (None, Some(truth)) => vec![section(format!("{} is always {truth}", code(&subject.quote(span))), [])],
        (None, None) => of_value(subject, flow, span, topic).into_iter().collect(),
    };
    if !topic.checks.is_empty() {
        sections.push(section("", verdicts::sentences(subject, &topic.checks)));
    }
    let proves_one = |each: &&LikelyFatal| {
        topic.checks.iter().any(|(_, check)| each.would_prove.contains(&(check.site, check.kind)))
    };
    sections.extend(fatal.iter().filter(proves_one).map(|each| of_handler(subject, each, "this")));
    (!sections.is_empty()).then(|| Hover { span: subject.locate(span), sections })
}

/// What marking a function as one that never returns would prove.
fn of_handler(subject: &Subject, handler: &LikelyFatal, gain: &str) -> Section {
    let mark = code(if subject.spelling.language == Language::Rust { "-> !" } else { "noreturn" });
    section(
        format!(
            "If {} never returns, declare it {mark}: that would prove {gain}.",
            code(invar_ir::short_name(&handler.name))
        ),
        [],
    )
}

fn of_value(subject: &Subject, flow: &Flow, span: Span, topic: &Topic) -> Option<Section> {
    // `i++` has a value and assigns another. The assignment says more.
    let is_assignment = |site: &Site| matches!(site.role, Role::Assignment { .. });
    let assigns = topic.values.iter().any(|(_, site, ..)| is_assignment(site));
    let values: Vec<_> = topic.values.iter().filter(|(_, site, ..)| is_assignment(site) == assigns).collect();
    let &&(id, site, value, relations) = values.first()?;
    let name = match &site.role {
        Role::Assignment { name, .. } => subject.spelling.name(name),
        _ if literal_value(subject.spelled(span)).is_some() => return None,
        _ if site.notation == Notation::Character
            && subject.spelled(span).starts_with('\'')
            && subject.spelled(span).len() == 3 =>
        {
            return None;
        }
        _ => subject.quote(span),
    };
    let lead = if assigns { "After this, " } else { "" };
    match value {
        ValueFact::Int { number, ty } => {
            let number = values.iter().fold(*number, |all, (.., other, _)| match other {
                ValueFact::Int { number, .. } => all.join(number),
                _ => all,
            });
            let shared = relations.iter().filter(|each| values.iter().all(|(.., others)| others.contains(each)));
            let relations =
                invariant::essential(shared.filter(|each| invariant::is_arithmetic(subject, each)).collect());
            let relations = relations.iter().map(|relation| code(&subject.spelling.relation(relation, Some(&name))));
            // Of a constant, the number is what the reader cannot see.
            let is_constant = |value| matches!(subject.function.expr(value).kind, ExprKind::Int(_));
            let mut idiom = flow.idiom(flow.value_at(id).as_slice(), &site.notation);
            idiom.names.retain(|_| !flow.value_at(id).is_some_and(is_constant));
            let (heading, bits) = integer_sentences(subject, &name, &number, *ty, idiom);
            Some(section(format!("{lead}{heading}"), relations.chain(bits)))
        }
        _ if values.iter().any(|(.., other, _)| *other != value) => None,
        ValueFact::Pointer(pointer) => {
            let heading = format!("{lead}{} {}", code(&name), pointers::nullness(pointer));
            Some(section(heading, pointers::targets(subject, pointer, flow.element_bytes(id))))
        }
        ValueFact::Float(range) => {
            let amount = pointers::amount(*range, subject.spelling)?;
            Some(section(format!("{lead}{} is {amount}", code(&name)), []))
        }
    }
}

/// What the integer is, and which of its bits are known besides.
fn integer_sentences(
    subject: &Subject,
    name: &str,
    number: &Number,
    ty: IntType,
    idiom: Idiom,
) -> (String, Option<String>) {
    let (spelling, notation) = (subject.spelling, idiom.notation.clone());
    let is_number = is_number(ty, &notation, spelling.language);
    let flags = Flags::of(number, ty).filter(|flags| is_number && (idiom.is_bitwise || flags.has_gap()));
    let shape = Shape::spoken(number, ty, Idiom { is_bitwise: flags.is_some(), ..idiom }, spelling.language);
    let bits = flags.map(|flags| format!("has {}", flags.phrases().join(", and ")));
    let is_truth = (ty == IntType::BOOL || has_test(name)) && !matches!(notation, Notation::Enumeration(_));
    let heading = match (shape.fact(&name.into(), name, spelling), &notation) {
        _ if shape.flags.is_some() => return (format!("{} {}", code(name), bits.unwrap_or_default()), None),
        _ if is_truth && number.interval() == Interval::new(0, 1) => format!("{} may be true or false", code(name)),
        // `a < b ≥ 1` would read as one expression.
        (Some(fact), _) if has_test(name) => format!("{} {}", code(name), code(fact.text[name.len()..].trim_start())),
        (Some(fact), _) => code(&fact.text),
        (None, Notation::Enumeration(_)) if spelling.language == Language::Rust => {
            format!("{} may be any variant", code(name))
        }
        (None, Notation::Character) if !is_number => format!("{} may be any character", code(name)),
        (None, _) if ty == IntType::UNBOUNDED => format!("{} may be any integer", code(name)),
        (None, _) => {
            let sign = if ty.signed { "signed" } else { "unsigned" };
            format!("{} may be any {sign} {}-bit value", code(name), ty.bits)
        }
    };
    (heading, bits.filter(|_| shape.members.is_empty()))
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

fn of_function(subject: &Subject, flow: &Flow, fatal: &[LikelyFatal], view: &mut View) -> Hover {
    let name = code(subject.name());
    let mut sections = vec![section(format!("{name}: {}", subject.counts()), [])];
    let status = subject.status();
    if let Some(reason) = status.reason() {
        let lead = if let FunctionStatus::Skipped(_) = status { "Not analysed" } else { "Analysed in part" };
        sections.push(section(format!("{lead}: {}", Text::from_backticks(reason).marked()), []));
    }
    let result = result::in_full(subject, flow);
    let requirements: Vec<_> = contract::requirements(subject, true).iter().map(|fact| code(&fact.text)).collect();
    let lists = [("Returns", result), ("Requires", requirements)].into_iter().filter(|(_, items)| !items.is_empty());
    sections.extend(lists.map(|(heading, items)| section(heading, items)));
    sections.extend(contract::unsettled(subject).map(|sentence| section(sentence, [])));
    sections.extend(panics::section(subject, view));
    sections.extend(fatal.iter().map(|each| match each.would_prove.len() {
        1 => of_handler(subject, each, "1 more check"),
        count => of_handler(subject, each, &format!("{count} more checks")),
    }));
    Hover { span: subject.name_span(), sections }
}
