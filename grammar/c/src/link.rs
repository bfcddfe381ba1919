//! Gathers what the items say of the unit's globals.

use std::collections::BTreeMap;
use std::sync::Arc;

use invar_ir::{Function, Global, Globals, Linkage, Module, Object, Symbol};
use rustc_hash::FxHashSet;

use crate::library::is_library_function;
use crate::scope::{Meaning, Name, View};
use crate::types::TargetInfo;
use crate::typing::{Authority, Findings, StaticObject};

/// Remembers its last input, so that what has not changed keeps its `Arc`.
pub(crate) struct Linker {
    /// The library defines it, whether or not a header says so.
    errno: StaticObject,
    /// The file that includes this one can name its statics.
    is_included: bool,
    objects: Vec<StaticObject>,
    globals: Arc<Globals>,
    listed: Vec<Symbol>,
    exposed: Vec<Symbol>,
}

impl Linker {
    pub(crate) fn new(target_info: &TargetInfo) -> Self {
        let global = Global {
            linkage: Linkage::Shared,
            bytes: Some(target_info.int().bytes()),
            constant: false,
            contents: None,
        };
        let errno = StaticObject {
            symbol: Object::ERROR_NUMBER.into(),
            authority: Authority::Declared,
            global: Arc::new(global),
        };
        let (objects, globals, listed, exposed) = Default::default();
        Self { errno, is_included: target_info.is_included, objects, globals, listed, exposed }
    }

    /// If the unit `is_truncated`, the rest of it may name anything.
    pub(crate) fn module<'a>(
        &mut self,
        functions: Vec<Arc<Function>>,
        findings: impl Iterator<Item = &'a Findings>,
        scope: View<'a>,
        is_truncated: bool,
    ) -> Module {
        let (mut objects, mut listed, mut undeclared) = (vec![&self.errno], Vec::new(), FxHashSet::default());
        for findings in findings {
            objects.extend(&findings.objects);
            listed.extend(&findings.exposed);
            for &word in &findings.mentioned {
                match scope.get(Name::Ordinary(word)).and_then(Meaning::entity) {
                    Some(entity) => listed.push(&entity.symbol),
                    None => drop(undeclared.insert(word)),
                }
            }
        }
        if !objects.iter().copied().eq(&self.objects) {
            self.globals = Arc::new(self.merged(&objects));
            self.objects = objects.into_iter().cloned().collect();
        }
        if !listed.iter().copied().eq(&self.listed) {
            self.listed = listed.into_iter().cloned().collect();
            self.exposed = self.listed.clone();
            self.exposed.sort_unstable();
            self.exposed.dedup();
        }
        let mut exposed = self.exposed.clone();
        // The library, and code that the compiler writes, may call a function that has a library function's name.
        let replaces_library =
            |function: &&Arc<Function>| function.linkage != Linkage::Private && is_library_function(&function.name);
        exposed.extend(functions.iter().filter(replaces_library).map(|function| function.name.clone()));
        if is_truncated || self.is_included {
            exposed.extend(self.globals.keys().chain(functions.iter().map(|function| &function.name)).cloned());
        }
        let mut undeclared: Vec<Symbol> = undeclared.into_iter().map(|word| word.as_str().into()).collect();
        undeclared.sort_unstable();
        Module { functions, globals: self.globals.clone(), exposed, undeclared, is_truncated }
    }

    fn merged(&self, objects: &[&StaticObject]) -> Globals {
        let mut chosen: BTreeMap<Symbol, StaticObject> = BTreeMap::new();
        for &object in objects {
            let Some(earlier) = chosen.get_mut(&object.symbol) else {
                chosen.insert(object.symbol.clone(), object.clone());
                continue;
            };
            let is_weak = [&earlier.global, &object.global].iter().any(|global| global.linkage == Linkage::Replaceable);
            if object.authority >= earlier.authority {
                *earlier = object.clone();
            }
            if is_weak {
                earlier.global = Arc::new(Global { linkage: Linkage::Replaceable, ..Global::clone(&earlier.global) });
            }
        }
        let kept = |(symbol, object): (Symbol, StaticObject)| {
            let same = self.globals.get(&symbol).filter(|old| **old == object.global).cloned();
            (symbol, same.unwrap_or(object.global))
        };
        chosen.into_iter().map(kept).collect()
    }
}
