//! The predefined macros: `#if` must go the compiler's way, or be left undecided.

use std::collections::{BTreeMap, BTreeSet};

use super::{Build, Tally};
use crate::Result;

/// invar assumes a version of the compiler and of the system, so only whether these are defined is compared.
const VERSIONS: [&str; 5] = ["__GNUC_", "__clang_", "_MSC_", "_OPENMP", "__STDC_VERSION__"];

/// The object-like ones, with their replacements.
pub(super) fn predefined(build: &Build) -> Result<BTreeMap<String, String>> {
    let definition = |line: &str| {
        let rest = line.strip_prefix("#define ")?;
        let (name, value) = rest.split_once(' ').unwrap_or((rest, ""));
        (!name.contains('(')).then(|| (name.into(), value.into()))
    };
    Ok(build.compile("", &["-E", "-dM"])?.lines().filter_map(definition).collect())
}

/// Those that some compiler defines as a number or as nothing. The others spell types, texts and keywords.
pub(super) fn all_names(builds: &[Build]) -> Result<BTreeSet<String>> {
    let mut names = BTreeSet::new();
    for build in builds {
        let is_plain = |(_, value): &(String, String)| value.is_empty() || number(value).is_some();
        names.extend(predefined(build)?.into_iter().filter(is_plain).map(|(name, _)| name));
    }
    Ok(names)
}

fn number(text: &str) -> Option<&str> {
    let digits = text.trim_matches(['(', ')', '-']).trim_end_matches(['U', 'L']);
    let (digits, radix) = digits.strip_prefix("0x").map_or((digits, 10), |digits| (digits, 16));
    u64::from_str_radix(digits, radix).is_ok().then_some(text)
}

pub(super) fn compare(build: &Build, names: &BTreeSet<String>) -> Result<Tally> {
    const LINES: usize = 7;
    let defined = predefined(build)?;
    let condition = |name: &String| match defined.get(name).map(|value| number(value)) {
        None => format!("!defined {name}"),
        Some(Some(value)) if !VERSIONS.iter().any(|start| name.starts_with(start)) => {
            format!("defined {name} && {name} + 0 == {value}")
        }
        Some(_) => format!("defined {name}"),
    };
    let conditions: Vec<_> = names.iter().map(condition).collect();
    let function = |(index, condition)| {
        format!("void f{index}(void) {{\n#if {condition}\nSAME(1);\n#else\nSAME(0);\n#endif\n}}\n")
    };
    let text = String::from_iter(conditions.iter().enumerate().map(function));
    // The compiler's list leaves out the macros that it computes, so it is asked about each condition too.
    let (shown, preprocessed) = (build.shown(&text)?, build.compile(&text, &["-E", "-P"])?);
    let truths = preprocessed.split("SAME(").skip(1).map(|rest| rest.starts_with('1'));
    let mut tally = Tally::default();
    for ((index, condition), truth) in conditions.iter().enumerate().zip(truths) {
        let [holds, fails] = [3, 5].map(|line| shown.contains_key(&(index * LINES + line)));
        match holds || fails {
            true if holds == truth => tally.exact += 1,
            true => tally.false_values.push(format!("`#if {condition}` is taken as {holds}")),
            false => tally.open += 1,
        }
    }
    Ok(tally)
}
