//! A hover's sentences on checks: what holds, what may fail, and what a proof lacks.

use std::collections::BTreeSet;

use invar_engine::{CheckFact, Failure, Verdict};
use invar_ir::{CheckKind, Notation, Site};

use super::messages::message;
use super::subject::Subject;
use super::text::{Piece, Text, code};

const MARKS: [(Verdict, &str); 5] = [
    (Verdict::Violated, "✗ "),
    (Verdict::Possible, "⚠ "),
    (Verdict::Unknown, "? "),
    (Verdict::Proved, "✓ "),
    (Verdict::Unreachable, ""),
];

/// The gravest come first.
pub(super) fn sentences(subject: &Subject, checks: &[(&Site, &CheckFact)]) -> Vec<String> {
    let (mut lines, mut seen) = (Vec::new(), BTreeSet::new());
    for (verdict, mark) in MARKS {
        for (site, check) in checks.iter().filter(|(_, check)| subject.verdict(check) == verdict) {
            let message = message(subject, check, site);
            // The message on a division begins with its verdict.
            let said = message.marked().strip_prefix("possible ").unwrap_or(message.marked());
            let mut line = format!("{}{}: {said}", subject.spelling.pick(mark, ""), verdict.name());
            if verdict == Verdict::Unknown && !has_detail(&message) {
                line += &format!(": {}", missing(subject, check));
            }
            lines.extend(seen.insert(line.clone()).then_some(line));
        }
    }
    lines
}

fn has_detail(message: &Text) -> bool {
    message.pieces().any(|piece| matches!(piece, Piece::Prose(prose) if prose.contains(": ")))
}

/// What the analysis would have to know to settle the check.
fn missing(subject: &Subject, check: &CheckFact) -> String {
    if subject.has_syntax_error() {
        return "the function has a syntax error".into();
    }
    let lack = match (check.kind, check.failure.as_deref()) {
        (_, Some(&Failure::Overflows { result, ty })) => {
            let limit = |value| subject.spelling.ascii().number(value, ty, &Notation::Decimal);
            let what = if check.kind == CheckKind::Conversion { "it" } else { "the result" };
            return match (result.low < ty.min(), result.high > ty.max()) {
                (true, false) => format!("{what} is not known to be at least {}", limit(ty.min())),
                (false, true) => format!("{what} is not known to be at most {}", limit(ty.max())),
                _ => format!("{what} is not known to lie between {} and {}", limit(ty.min()), limit(ty.max())),
            };
        }
        (_, Some(Failure::Call { callee, kind, .. })) => {
            return format!(
                "too little is known of the arguments to settle the {} check in {}",
                kind.name(),
                code(invar_ir::short_name(callee))
            );
        }
        (CheckKind::Index, _) => "the size of the object, or the position in it, is not known",
        (CheckKind::Null, _) => "neither a test nor its origin is known to rule that out",
        (CheckKind::Division, _) => "neither a test nor its range is known to rule that out",
        (CheckKind::Overflow | CheckKind::Wraparound | CheckKind::Shift, _) => {
            "the known bounds of its operands do not settle it"
        }
        (CheckKind::Conversion, _) => "its known bounds do not settle it",
        (CheckKind::Assertion, _) => "it does not follow from what is known here",
        (CheckKind::Precondition, _) => "too little is known of the arguments",
        (CheckKind::Uninitialized, _) => "no write is known on every path to here",
        (CheckKind::Lifetime, _) => "it is not known who else may free it",
        (CheckKind::Resource, _) => "what was done to it before is not known",
    };
    lack.into()
}
