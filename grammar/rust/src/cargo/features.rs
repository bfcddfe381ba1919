//! The features that are on when Cargo builds every target of a whole workspace.

use std::collections::BTreeSet;

use invar_ir::Symbol;

use super::package::{Declaration, Package};

pub(super) struct Unification<'a> {
    /// Each with whether it is a member.
    pub packages: Vec<(&'a Package, bool)>,
    /// The package that a declaration leads to, if it is among them.
    pub follow: &'a dyn Fn(&Package, &Declaration) -> Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Switch<'a> {
    Built,
    /// A feature, or any other entry of a feature's list.
    Entry(&'a str),
    /// An optional dependency, by its key.
    Dependency(&'a str),
    /// A feature of the dependency with this key, if that is built.
    Forwarded(&'a str, &'a str),
}

impl<'a> Unification<'a> {
    pub(super) fn features(&self, of: usize, requested: &'a [String]) -> BTreeSet<Symbol> {
        let mut pending = Vec::new();
        for (index, &(package, is_member)) in self.packages.iter().enumerate() {
            pending.extend(is_member.then_some((index, Switch::Built)));
            for request in requested {
                match request.split_once('/') {
                    Some((name, feature)) if name == package.name => pending.push((index, Switch::Entry(feature))),
                    _ if is_member => pending.push((index, Switch::Entry(request))),
                    _ => {}
                }
            }
        }
        let mut on = vec![BTreeSet::new(); self.packages.len()];
        while let Some((index, switch)) = pending.pop() {
            if on[index].insert(switch) {
                self.consequences(index, switch, &on[index], &mut pending);
            }
        }
        let feature = |switch: &Switch| match *switch {
            Switch::Entry(name) if has_feature(self.packages[of].0, name) => Some(name.into()),
            _ => None,
        };
        on[of].iter().filter_map(feature).collect()
    }

    fn consequences(
        &self,
        index: usize,
        switch: Switch<'a>,
        on: &BTreeSet<Switch<'a>>,
        pending: &mut Vec<(usize, Switch<'a>)>,
    ) {
        let (package, is_member) = self.packages[index];
        let Switch::Entry(entry) = switch else {
            let concerns = |each: &Declaration| match switch {
                Switch::Dependency(key) | Switch::Forwarded(key, _) => each.key == key,
                _ => true,
            };
            let is_built = |each: &Declaration| {
                (is_member || !each.is_for_development)
                    && (!each.is_optional || on.contains(&Switch::Dependency(&each.key)))
            };
            for declaration in package.declarations().filter(|each| concerns(each) && is_built(each)) {
                let Some(used) = (self.follow)(package, declaration) else { continue };
                let forwarded = on.iter().filter_map(|switch| match *switch {
                    Switch::Forwarded(key, feature) if key == declaration.key => Some(feature),
                    _ => None,
                });
                let features = declaration.features.iter().map(String::as_str).chain(forwarded);
                pending.extend(features.map(Switch::Entry).chain([Switch::Built]).map(|switch| (used, switch)));
            }
            return;
        };
        let mut turn_on = |switch| pending.push((index, switch));
        if let Some(key) = entry.strip_prefix("dep:") {
            turn_on(Switch::Dependency(key));
        } else if let Some((key, feature)) = entry.split_once("?/") {
            turn_on(Switch::Forwarded(key, feature));
        } else if let Some((key, feature)) = entry.split_once('/') {
            turn_on(Switch::Forwarded(key, feature));
            if is_optional(package, key) {
                turn_on(Switch::Dependency(key));
                turn_on(Switch::Entry(key));
            }
        } else if let Some(entries) = package.features.get(entry) {
            entries.iter().for_each(|entry| turn_on(Switch::Entry(entry)));
        } else if has_feature(package, entry) {
            turn_on(Switch::Dependency(entry));
        }
    }
}

fn is_optional(package: &Package, key: &str) -> bool {
    package.declarations().any(|each| each.is_optional && each.key == key)
}

/// An optional dependency is a feature too, unless some feature names it with `dep:`.
fn has_feature(package: &Package, name: &str) -> bool {
    let is_hidden = || package.features.values().flatten().any(|entry| entry.strip_prefix("dep:") == Some(name));
    package.features.contains_key(name) || (is_optional(package, name) && !is_hidden())
}
