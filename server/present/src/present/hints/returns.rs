//! `returns [0, 15]`, on the line of the function's name.

use invar_engine::ValueFact;
use invar_ir::ExprKind;

use super::news::Computation;
use super::{Drafts, FACT_LIMIT};
use crate::present::flow::Flow;
use crate::present::source_text::{literal_value, says};
use crate::present::subject::Subject;
use crate::present::{HintKind, Language, result, slice};

/// A body no longer than this is read at a glance, so a hint need not repeat it.
const GLANCE_BYTES: usize = 160;
const LEAD: &str = "returns ";

pub(super) fn propose(subject: &Subject, drafts: &mut Drafts) {
    let Some(line) = drafts.wanted_line(subject, subject.name_span().end) else { return };
    // A macro may define several functions on one line, and names none of them there.
    let name = subject.spelled(subject.origin.map.name).trim_start_matches("r#");
    if subject.name() == "main" || name.is_empty() || !subject.name().contains(name) {
        return;
    }
    let definition = slice(subject.text, subject.extent());
    if subject.facts.contract.never_returns {
        let signature = definition.split('{').next().unwrap_or_default().to_ascii_lowercase();
        if !signature.contains("noret") && !says(&signature, "-> !") {
            drafts.add(line, HintKind::Returns, "", vec!["never returns".into()]);
        }
        return;
    }
    let flow = Flow::new(subject);
    let facts = result::in_brief(subject, &flow, FACT_LIMIT - LEAD.len());
    if !is_plain_to_see(subject, &flow, definition, &facts) {
        let whole = result::in_brief(subject, &flow, usize::MAX);
        let remarks = if whole == facts { Vec::new() } else { vec![format!("{LEAD}{}", whole.join(", "))] };
        drafts.add_explained(line, HintKind::Returns, LEAD, facts, remarks);
    }
}

/// Whether the definition itself says what the facts do.
fn is_plain_to_see(subject: &Subject, flow: &Flow, definition: &str, facts: &[String]) -> bool {
    let is_lesson = subject.spelling.language == Language::While;
    let is_spelled = |fact: &String| {
        let fact = fact.replace('−', "-");
        let ways =
            [format!("return {fact};"), format!("{{ {fact} }}"), format!("return ({fact});"), format!("; {fact} }}")];
        ways.iter().take(if is_lesson { 2 } else { ways.len() }).any(|way| says(definition, way))
    };
    let is_short = definition.len() <= GLANCE_BYTES;
    if is_lesson {
        let is_constant = matches!(facts, [only] if literal_value(&only.replace('−', "-")).is_some());
        return (is_short || is_constant) && facts.iter().any(is_spelled);
    }
    let operations: Vec<_> = flow.results.iter().map(|&value| &flow.operation(value).kind).collect();
    let is_one_constant = !subject.origin.map.notation.is_hidden()
        && matches!(operations[..], [first @ (ExprKind::Int(_) | ExprKind::Null), ..] if operations.iter().all(|each| *each == first));
    let is_scaled_type = match (&flow.results[..], &subject.facts.contract.returns) {
        (&[only], Some(ValueFact::Int { number, .. })) => {
            let computation = Computation::of(subject, flow, Some(only), "");
            matches!(computation, Computation::Scaled) && computation.echoes_a_type(number.interval())
        }
        _ => false,
    };
    is_one_constant || is_scaled_type || (is_short || flow.results.len() == 1) && facts.iter().any(is_spelled)
}
