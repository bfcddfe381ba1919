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

/// How many elements of this size the bytes make, if that is a whole number.
pub(super) fn elements(bytes: Interval, element_bytes: u32) -> Option<Interval> {
    let unit = i128::from(element_bytes);
    let count = |bound: i128| match bound.checked_rem(unit)? {
        _ if is_vast(bound) && bytes.low != bytes.high => Some(bound.signum() * i128::MAX),
        rest => (rest == 0).then(|| bound / unit),
    };
    Some(Interval::new(count(bytes.low)?, count(bytes.high)?))
}

/// In elements. Only where they have no size, or do not fill the space, is it in bytes.
fn length(bytes: Interval, element_bytes: u32, spelling: Spelling) -> Option<String> {
    match elements(bytes, element_bytes) {
        Some(count) => quantity(count, "element", spelling),
        None => quantity(bytes, "byte", spelling),
    }
}

/// `NULL or `, if the pointer may be null.
pub(super) fn null_or(pointer: &PointerFact, spelling: Spelling) -> String {
    if pointer.may_be_null { format!("{} or ", spelling.null()) } else { String::new() }
}

/// What a function's result points to, if all its targets have that in common: `a new object`.
pub(super) fn returned(pointer: &PointerFact, element_bytes: u32) -> Option<String> {
    let describe = |target: &TargetFact| match target {
        TargetFact::Block { bytes, .. } => {
            let count = elements(*bytes, element_bytes).and_then(|count| count.as_constant());
            let count = count.filter(|&count| count > 1 && pointer.targets.len() == 1);
            Some(count.map_or("a new object".into(), |count| format!("{count} new elements")))
        }
        TargetFact::Literal { .. } => Some("a string literal".into()),
        _ => None,
    };
    let first = describe(pointer.targets.first()?).filter(|_| pointer.offset == Interval::constant(0))?;
    pointer.targets.iter().all(|target| describe(target).as_ref() == Some(&first)).then_some(first)
}

/// One line for each thing that it may point into, as marked text.
pub(super) fn targets(subject: &Subject, pointer: &PointerFact, element_bytes: u32) -> Vec<String> {
    let spelling = subject.spelling;
    let verb = if pointer.targets.len() == 1 { "points" } else { "may point" };
    let position = match (pointer.offset.as_constant(), length(pointer.offset, element_bytes, spelling)) {
        (Some(0), _) => "to".into(),
        (_, Some(distance)) => format!("{distance} into"),
        (_, None) => "into".into(),
    };
    let sized = |what: String, bytes: Interval| match length(bytes, element_bytes, spelling) {
        Some(size) => format!("{verb} {position} {what} ({size})"),
        None => format!("{verb} {position} {what}"),
    };
    let describe = |target: &TargetFact| match target {
        TargetFact::Variable { name, bytes } if name.starts_with('(') => sized("an unnamed object".into(), *bytes),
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
        TargetFact::Function(name) => format!("{verb} to the function {}", code(invar_ir::short_name(name))),
        TargetFact::Argument(name) => format!("{verb} {position} what the caller passed as {}", code(name)),
        TargetFact::Unknown => format!("{verb} to memory of unknown size"),
    };
    pointer.targets.iter().map(describe).collect()
}
