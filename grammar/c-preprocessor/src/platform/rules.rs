//! The rules in the crate's targets/ folder.
//!
//! A rule is one line: `conditions : effects`, and for a flag that is not modelled `: what is unknown`. A condition is
//! `key=a|b` or `key!=a|b`, where a key without a value equals the empty text. In the files that read a triple or
//! flags, the conditions start with patterns for that word. A `*` in a pattern matches any text, and `?` one byte.

use std::collections::BTreeMap;
use std::sync::LazyLock;

macro_rules! files {
    ($($name:ident $file:literal)*) => {
        $(pub(super) static $name: LazyLock<Vec<Rule>> =
            LazyLock::new(|| parse(include_str!(concat!("../../targets/", $file))));)*
    };
}

files! {
    ARCHITECTURES "architectures.txt"
    SYSTEMS "systems.txt"
    FLAGS "flags.txt"
    TYPES "types.txt"
    MACROS "macros.txt"
}

pub(super) struct Rule {
    conditions: Vec<&'static str>,
    pub effects: Vec<&'static str>,
    pub unknown: Option<&'static str>,
}

fn parse(text: &'static str) -> Vec<Rule> {
    let rule = |line: &'static str| {
        let mut fields = line.splitn(3, ':');
        let [conditions, effects] = [(); 2].map(|()| fields.next().unwrap_or_default().split_whitespace().collect());
        Rule { conditions, effects, unknown: fields.next().map(str::trim) }
    };
    text.lines().filter(|line| !line.starts_with('#') && !line.trim().is_empty()).map(rule).collect()
}

/// What is known of a target so far.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Facts(BTreeMap<&'static str, String>);

impl Facts {
    pub(super) fn get(&self, key: &str) -> &str {
        self.0.get(key).map_or("", String::as_str)
    }

    pub(super) fn is(&self, key: &str, value: &str) -> bool {
        self.get(key) == value
    }

    pub(super) fn set(&mut self, key: &'static str, value: &str) {
        self.0.insert(key, value.into());
    }

    fn meet(&self, conditions: &[&str]) -> bool {
        conditions.iter().all(|condition| {
            let (key, values) = condition.split_once('=').unwrap_or_default();
            let (key, is_wanted) = key.strip_suffix('!').map_or((key, true), |key| (key, false));
            values.split('|').any(|value| self.is(key, value)) == is_wanted
        })
    }

    /// Applies the first rule for the word. A `*` in a value stands for what follows the word's `=`.
    pub(super) fn take(&mut self, rules: &'static [Rule], word: &str) -> Option<&'static Rule> {
        let applies = |rule: &&Rule| {
            rule.conditions.split_first().is_some_and(|(patterns, others)| {
                patterns.split('|').any(|pattern| matches(pattern, word)) && self.meet(others)
            })
        };
        let rule = rules.iter().find(applies)?;
        for (key, value) in rule.assignments() {
            self.set(key, if value == "*" { word.split_once('=').map_or(word, |(_, rest)| rest) } else { value });
        }
        Some(rule)
    }

    /// Applies every rule that matches, in order, and spares the keys that have a value already.
    pub(super) fn complete(&mut self, rules: &'static [Rule]) {
        let given = self.clone();
        for rule in rules {
            if self.meet(&rule.conditions) {
                rule.assignments().filter(|(key, _)| given.is(key, "")).for_each(|(key, value)| self.set(key, value));
            }
        }
    }

    /// The effects of the rules that match, with each `$key` replaced.
    pub(super) fn effects(&self, rules: &'static [Rule]) -> impl Iterator<Item = String> {
        let filled = |effect: &&str| {
            let Some((before, rest)) = effect.split_once('$') else { return effect.to_string() };
            let (key, after) = rest.split_at(rest.find('_').unwrap_or(rest.len()));
            [before, self.get(key), after].concat()
        };
        rules.iter().filter(|rule| self.meet(&rule.conditions)).flat_map(|rule| &rule.effects).map(filled)
    }
}

impl Rule {
    fn assignments(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.effects.iter().filter_map(|effect| effect.split_once('='))
    }
}

pub(super) fn matches(pattern: &str, text: &str) -> bool {
    fn from(pattern: &[u8], text: &[u8]) -> bool {
        match pattern {
            [] => text.is_empty(),
            [b'*'] => true,
            [b'*', rest @ ..] => (0..=text.len()).any(|skipped| from(rest, &text[skipped..])),
            [first, rest @ ..] => {
                text.first().is_some_and(|byte| byte == first || *first == b'?') && from(rest, &text[1..])
            }
        }
    }
    // Most texts differ in one of the ends, which is quick to see.
    let (pattern, text) = (pattern.as_bytes(), text.as_bytes());
    let agree = |wanted: Option<&u8>, byte| wanted == byte || matches!(wanted, Some(b'*' | b'?'));
    agree(pattern.first(), text.first()) && agree(pattern.last(), text.last()) && from(pattern, text)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A misspelt key would make its rule never match, or always.
    #[test]
    fn every_key_that_is_tested_is_set_somewhere() {
        let files = [(&*ARCHITECTURES, 1), (&*SYSTEMS, 1), (&*FLAGS, 1), (&*TYPES, 0)];
        let mut set: Vec<_> = files.iter().flat_map(|(rules, _)| rules.iter().flat_map(Rule::assignments)).collect();
        set.extend(["gcc", "clang", "msvc"].map(|name| ("compiler", name)));
        set.push(("version", "*"));
        for (rules, patterns) in files.into_iter().chain([(&*MACROS, 0)]) {
            for condition in rules.iter().flat_map(|rule| &rule.conditions[patterns..]) {
                let (key, values) = condition.split_once('=').unwrap();
                for value in values.split('|').filter(|value| !value.is_empty()) {
                    let sets = |&(other, given): &(&str, &str)| {
                        other == key.trim_end_matches('!') && [value, "*"].contains(&given)
                    };
                    assert!(set.iter().any(sets), "{condition}");
                }
            }
        }
    }
}
