//! Reads the panic sites and the integer temporaries from the MIR that rustc prints.

use std::collections::{BTreeMap, BTreeSet};

/// Lines and columns count from 1, and the end is just past the last character.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Span {
    pub file: String,
    pub start: (usize, usize),
    pub end: (usize, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Family {
    Index,
    Overflow,
    Division,
    Shift,
    /// `panic!`, an assertion, `unwrap` or `expect`.
    Explicit,
    /// Another function of the library that says that it panics.
    Library,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Site {
    /// For what a macro writes, it lies in the macro's definition.
    pub span: Span,
    pub family: Family,
    pub what: String,
}

/// A function or a closure.
#[derive(Debug)]
pub(super) struct Body {
    /// That of the function, or of the one that holds the closure, without a path.
    pub name: String,
    /// Where its result is declared.
    pub head: Span,
    pub sites: Vec<Site>,
    pub variables: BTreeSet<String>,
    pub declarations: BTreeSet<Span>,
    /// The span of each local that is an integer, with its type.
    pub integers: Vec<(Span, String)>,
}

/// The library's functions that can panic, by a part of their owner's path. Those marked `?` cannot if their arguments
/// are constants.
const PANICKING: [(&str, &str); 9] = [
    (
        "slice::<impl [",
        "copy_from_slice clone_from_slice copy_within swap_with_slice split_at split_at_mut swap rotate_left \
         rotate_right select_nth_unstable ?chunks ?chunks_mut ?chunks_exact ?chunks_exact_mut ?rchunks ?windows",
    ),
    ("str::<impl str>", "split_at split_at_mut"),
    ("::vec::Vec", "insert remove swap_remove drain splice split_off extend_from_within"),
    ("::string::String", "insert insert_str remove truncate drain replace_range split_off"),
    ("::VecDeque", "insert swap drain split_off range range_mut"),
    ("::cell::RefCell", "borrow borrow_mut"),
    (
        "num::<impl ",
        "pow abs ilog ilog2 ilog10 isqrt next_power_of_two next_multiple_of ?div_euclid ?rem_euclid ?div_ceil \
         ?wrapping_div ?wrapping_rem",
    ),
    ("::iter::Iterator>", "sum product ?step_by"),
    ("::cmp::Ord>", "?clamp"),
];

const INTEGERS: [&str; 12] = ["u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize"];

pub(super) fn bodies(mir: &str) -> Vec<Body> {
    let (mut all, mut lines, mut is_repeat) = (Vec::new(), mir.lines(), false);
    while let Some(line) = lines.next() {
        if let Some(header) = line.strip_prefix("fn ") {
            let inside: Vec<_> = lines.by_ref().take_while(|line| *line != "}").filter_map(with_span).collect();
            all.extend(body(header, &inside).filter(|_| !is_repeat));
        }
        // A `const fn` is printed a second time.
        is_repeat = line == "// MIR FOR CTFE";
    }
    all
}

fn with_span(line: &str) -> Option<(&str, Span)> {
    let (code, comment) = line.rsplit_once(" // ")?;
    let (start, end) = comment.split_once(" at ")?.1.rsplit_once(": ")?;
    let position = |line: &str, column: &str| Some((line.parse().ok()?, column.trim().parse().ok()?));
    let ((rest, column), end) = (start.rsplit_once(':')?, end.split_once(':')?);
    let (file, line) = rest.rsplit_once(':')?;
    Some((code.trim(), Span { file: file.into(), start: position(line, column)?, end: position(end.0, end.1)? }))
}

fn locals_in(code: &str) -> impl Iterator<Item = &str> {
    let words = code.split(|each: char| !each.is_alphanumeric() && each != '_');
    words.filter(|word| word.strip_prefix('_').is_some_and(|number| number.parse::<u32>().is_ok()))
}

fn body(header: &str, lines: &[(&str, Span)]) -> Option<Body> {
    let path = without_brackets(header);
    let name = path.split('(').next()?.rsplit("::").find(|part| !part.starts_with('{'))?.to_owned();
    let head = lines.iter().find(|(code, _)| code.starts_with("let mut _0:"))?.1.clone();
    let mut body = Body {
        name,
        head,
        sites: Vec::new(),
        variables: BTreeSet::new(),
        declarations: BTreeSet::new(),
        integers: Vec::new(),
    };
    let mut writes: BTreeMap<&str, usize> = BTreeMap::new();
    for (code, span) in lines {
        if let Some((name, place)) = code.strip_prefix("debug ").and_then(|rest| rest.split_once(" => ")) {
            body.variables.insert(name.into());
            body.declarations.insert(span.clone());
            writes.extend(locals_in(place).map(|local| (local, 2)));
        } else if let Some((_, ty)) = code.strip_prefix("let ").and_then(|rest| rest.split_once(": ")) {
            let ty = ty.trim_end_matches(';');
            body.integers.extend(INTEGERS.contains(&ty).then(|| (span.clone(), ty.to_owned())));
        } else if let Some((target, _)) = code.split_once(" = ") {
            *writes.entry(target).or_default() += 1;
        }
    }
    // The temporaries that are computed from constants alone.
    let mut constants = BTreeSet::new();
    for (code, span) in lines {
        let is_constant = |part: &str| locals_in(part).all(|local| constants.contains(local));
        let site = match code.split_once(" = ") {
            _ if code.starts_with("assert(") => assertion(code, is_constant),
            Some((_, value)) if is_call(value) && !value.contains("::mem::size_of::<") => call(value, is_constant),
            Some((target, value)) if writes.get(target) == Some(&1) && is_constant(value) => {
                constants.insert(target);
                None
            }
            _ => None,
        };
        body.sites.extend(site.map(|(family, what)| Site { span: span.clone(), family, what }));
    }
    Some(body)
}

fn is_call(value: &str) -> bool {
    value
        .rsplit_once(") -> ")
        .is_some_and(|(_, next)| ["[return", "unwind", "bb"].iter().any(|it| next.starts_with(it)))
}

/// One whose outcome the constants decide is no site.
fn assertion(code: &str, is_constant: impl Fn(&str) -> bool) -> Option<(Family, String)> {
    let (condition, rest) = code.split_once(", \"")?;
    let (message, operands) = rest.rsplit_once(") -> ")?.0.rsplit_once('"')?;
    let divides = message.contains(" / ") || message.contains(" % ");
    let family = match message {
        _ if is_constant(condition) || divides && is_constant(operands.rsplit(", ").next()?) => return None,
        _ if message.starts_with("index out of bounds") => Family::Index,
        _ if divides || message.ends_with("zero") => Family::Division,
        _ if message.contains("shift") => Family::Shift,
        _ if message.contains("overflow") => Family::Overflow,
        _ => return None,
    };
    Some((family, format!("{family:?}").to_lowercase()))
}

fn call(value: &str, is_constant: impl Fn(&str) -> bool) -> Option<(Family, String)> {
    let plain = without_brackets(value);
    let (path, arguments) = plain.rsplit_once(") -> ")?.0.split_once('(')?;
    let name = path.trim_end_matches("::").rsplit("::").next()?;
    let callee = &value[..value.rfind(&format!("::{name}(")).or_else(|| value.find(&format!("::{name}::<")))?];
    let is_library = |path: &str| ["core::", "std::", "alloc::"].iter().any(|root| path.starts_with(root));
    let (this, of_trait) = callee.strip_prefix('<').and_then(|it| it.rsplit_once(" as ")).unwrap_or((callee, ""));
    let is_integer = INTEGERS.contains(&this.trim_start_matches('&'));
    let is_later_constant = is_constant(arguments.split_once(", ").map_or("", |(_, later)| later));
    let family = match name {
        _ if !is_library(if of_trait.is_empty() { this } else { of_trait }) => return None,
        _ if callee.contains("::panicking") || callee.ends_with("::rt") && name.contains("panic") => Family::Explicit,
        "unwrap" | "expect" | "unwrap_err" | "expect_err" => Family::Explicit,
        "index" | "index_mut" if of_trait.contains("RangeFull") => return None,
        "index" | "index_mut" if is_library(this) || this.starts_with('[') || this == "str" => Family::Index,
        // An operator with a reference on one side is a call.
        "add" | "sub" | "mul" | "neg" | "add_assign" | "sub_assign" | "mul_assign" if is_integer => Family::Overflow,
        "div" | "rem" | "div_assign" | "rem_assign" if is_integer && !is_later_constant => Family::Division,
        "shl" | "shr" | "shl_assign" | "shr_assign" if is_integer && !is_later_constant => Family::Shift,
        _ if callee.contains("<impl f") || callee.starts_with("<f") => return None,
        _ => {
            let names = PANICKING.iter().filter(|(owner, _)| is_of(callee, owner)).flat_map(|(_, all)| all.split(' '));
            let matches =
                |each: &str| each.strip_prefix('?').map_or(each == name, |it| it == name && !is_later_constant);
            names.into_iter().any(matches).then_some(Family::Library)?
        }
    };
    Some((family, name.into()))
}

/// The owner must be the type or the trait itself, and not one of its arguments.
fn is_of(callee: &str, owner: &str) -> bool {
    match owner.ends_with('>') && !owner.contains('<') {
        true => callee.ends_with(owner),
        false => callee.find(owner).is_some_and(|at| !callee[..at].contains('<')),
    }
}

/// Without what stands between `<` and `>`.
fn without_brackets(text: &str) -> String {
    let (mut depth, mut last) = (0usize, ' ');
    let is_outside = |&each: &char| {
        let closes = each == '>' && std::mem::replace(&mut last, each) != '-';
        last = each;
        depth += usize::from(each == '<');
        let is_outside = depth == 0;
        depth = depth.saturating_sub(closes.into());
        is_outside
    };
    text.chars().filter(is_outside).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sites_are_what_can_panic_for_some_values() {
        let mir = r#"
fn ring::<impl at a.rs:1:1: 1:9>::get::{closure#0}(_1: &[u8], _2: usize) -> u8 {
    debug i => _2; // in scope 0 at a.rs:2:8: 2:9
    let mut _0: u8; // return place in scope 0 at a.rs:2:20: 2:22
    _3 = Lt(copy _2, copy _9); // scope 0 at a.rs:3:5: 3:9
    assert(move _3, "index out of bounds: the length is {} but the index is {}", move _9, copy _2) -> [success: bb1]; // scope 0 at a.rs:3:5: 3:9
    _4 = Eq(const 4_u8, const 0_u8); // scope 0 at a.rs:4:5: 4:10
    assert(!move _4, "attempt to divide `{}` by zero", copy _2) -> [success: bb2]; // scope 0 at a.rs:4:5: 4:10
    _5 = std::option::Option::<fn() -> u8>::unwrap(move _6) -> [return: bb3]; // scope 0 at a.rs:5:5: 6:9
    _7 = core::slice::<impl [u8]>::chunks(copy _1, const 2_usize) -> [return: bb4]; // scope 0 at a.rs:7:5: 7:9
    _8 = core::slice::<impl [u8]>::chunks(copy _1, copy _2) -> [return: bb5]; // scope 0 at a.rs:8:5: 8:9
    _10 = <[u8] as std::ops::Index<std::ops::RangeFull>>::index(copy _1, move _11) -> [return: bb6]; // scope 0 at a.rs:9:5: 9:9
    _12 = core::panicking::panic(const "no") -> unwind continue; // scope 0 at /rustc/panic.rs:29:9: 29:39
}
"#;
        let [body] = &bodies(mir)[..] else { panic!() };
        let sites: Vec<_> = body.sites.iter().map(|site| (site.span.start.0, &*site.what)).collect();
        assert_eq!((&*body.name, sites), ("get", vec![(3, "index"), (5, "unwrap"), (8, "chunks"), (29, "panic")]));
    }
}
