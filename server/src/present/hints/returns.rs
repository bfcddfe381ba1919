//! `returns [0, 15]`, on the line of the function's name.

use super::Drafts;
use crate::present::source_text::{literal_value, says};
use crate::present::subject::Subject;
use crate::present::{HintKind, result, slice};

/// A body no longer than this is read at a glance, so a hint need not repeat it.
const GLANCE_BYTES: usize = 160;

pub(super) fn propose(subject: &Subject, drafts: &mut Drafts) {
    let Some(line) = drafts.wanted_line(subject, subject.name_span().end) else { return };
    if &*subject.function.name == "main" || subject.origin.map.name.range().is_empty() {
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
    let facts = result::in_brief(subject);
    let is_spelled = |fact: &String| {
        let fact = fact.replace('−', "-");
        says(definition, &format!("return {fact};")) || says(definition, &format!("{{ {fact} }}"))
    };
    let is_constant = matches!(&facts[..], [only] if literal_value(&only.replace('−', "-")).is_some());
    if definition.len() > GLANCE_BYTES && !is_constant || !facts.iter().any(is_spelled) {
        drafts.add(line, HintKind::Returns, "returns ", facts);
    }
}
