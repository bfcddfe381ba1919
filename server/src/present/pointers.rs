//! Pointers and sizes, in words.

use invar_domains::Interval;
use invar_engine::{PointerFact, TargetFact};

use super::facts::is_vast;
use super::spelling::Spelling;
use super::subject::Subject;
use super::text::code;

/// `40`, `4 to 40`, `at least 4`; `None` if nothing useful is known.
pub(super) fn amount(range: Interval, spelling: Spelling) -> Option<String> {
    let (low, high) = (spelling.plain(range.low), spelling.plain(range.high));
    match (range.low == range.high, is_vast(range.low), is_vast(range.high)) {
        (true, ..) => Some(low),
        (_, false, false) => Some(format!("{low} to {high}")),
        (_, false, true) => (range.low > 0).then(|| format!("at least {low}")),
        (_, true, false) => Some(format!("at most {high}")),
        (_, true, true) => None,
    }
}

/// `40 bytes`, `1 element`.
pub(super) fn quantity(range: Interval, unit: &str, spelling: Spelling) -> Option<String> {
    let amount = amount(range, spelling)?;
    let is_singular = amount == "1" || amount == "at least 1";
    Some(format!("{amount} {unit}{}", if is_singular { "" } else { "s" }))
}

/// What follows the pointer's name in a hover's heading.
pub(super) fn nullness(pointer: &PointerFact) -> &'static str {
    match (pointer.targets.is_empty(), pointer.may_be_null) {
        (true, _) => "is null",
        (false, true) => "may be null",
        (false, false) => "is not null",
    }
}

/// One line for each thing that it may point into, as marked text.
pub(super) fn targets(subject: &Subject, pointer: &PointerFact) -> Vec<String> {
    let spelling = subject.spelling;
    let verb = if pointer.targets.len() == 1 { "points" } else { "may point" };
    let position = match (pointer.offset.as_constant(), quantity(pointer.offset, "byte", spelling)) {
        (Some(0), _) => "to".into(),
        (_, Some(distance)) => format!("{distance} into"),
        (_, None) => "into".into(),
    };
    let sized = |what: String, bytes: Interval| match quantity(bytes, "byte", spelling) {
        Some(size) => format!("{verb} {position} {what} ({size})"),
        None => format!("{verb} {position} {what}"),
    };
    let describe = |target: &TargetFact| match target {
        TargetFact::Variable { name, bytes } => sized(code(name), *bytes),
        TargetFact::Literal { bytes } => sized("a string literal".into(), Interval::constant((*bytes).into())),
        TargetFact::Block { allocated, bytes } => {
            let origin = match (&allocated.function, subject.site(allocated.site)) {
                (Some(function), _) => format!(" allocated in {}", code(function)),
                (None, Some(site)) => format!(" from {}", code(&subject.quote(site.span))),
                (None, None) => String::new(),
            };
            sized(format!("a block{origin}"), *bytes)
        }
        TargetFact::Function(name) => format!("{verb} to the function {}", code(name)),
        TargetFact::Argument(name) => format!("{verb} {position} what the caller passed as {}", code(name)),
        TargetFact::Unknown => format!("{verb} to memory of unknown size"),
    };
    pointer.targets.iter().map(describe).collect()
}
