//! Fills in [`super::templates`]: the text of items, and of the paths between them.

use super::names::{Meaning, Names, Scope};
use super::templates::{ARGUMENTS, HIDDEN_CALLS, INTEGERS, KINDS, STEP, TRAIT, VALUES};
use crate::random::Random;

const MAX_VALUE_DEPTH: u32 = 2;

/// Where a template is filled in.
#[derive(Clone, Default)]
pub(super) struct Place {
    pub module: usize,
    /// The item being defined. It uses only earlier ones, so nothing is recursive.
    pub item: Option<usize>,
    /// How the item is named here.
    pub name: String,
    pub attribute: &'static str,
    pub depth: u32,
}

pub(super) struct Writer<'a> {
    pub names: &'a Names,
    pub random: Random,
    /// For each module, every way to name an item there.
    paths: Vec<Vec<(String, usize)>>,
    values: Vec<&'static str>,
    counter: usize,
}

impl<'a> Writer<'a> {
    pub(super) fn new(names: &'a Names, mut random: Random) -> Self {
        let paths_in = |module: usize| {
            let (own, parent) = (names.root(module), names.modules[module].parent);
            let crates = (0..own).filter(|&at| names.root(at) == at).map(|at| (names.modules[at].name, at));
            let starts =
                [("crate", own), ("self", module)].into_iter().chain(parent.map(|at| ("super", at))).chain(crates);
            let qualified = starts.flat_map(|(start, at)| {
                names.paths(at, Some(module), 2).into_iter().map(move |(path, item)| (format!("{start}::{path}"), item))
            });
            names.paths(module, Some(module), 2).into_iter().chain(qualified).collect()
        };
        let hidden = Vec::from_iter((0..random.below(4)).flat_map(|_| [random.pick(HIDDEN_CALLS); 2]));
        let paths = (0..names.modules.len()).map(paths_in).collect();
        Self { names, random, paths, values: [VALUES, &hidden].concat(), counter: 0 }
    }

    /// The keyword for a scope, with a space after it.
    pub(super) fn visibility(&mut self, module: usize, scope: Scope) -> String {
        match scope {
            None => "pub ".into(),
            Some(at) if at == module && !self.random.one_in(8) => String::new(),
            Some(at) if at == module => "pub(self) ".into(),
            Some(at) if Some(at) == self.names.modules[module].parent && !self.random.one_in(3) => "pub(super) ".into(),
            Some(at) if at == self.names.root(module) => "pub(crate) ".into(),
            Some(at) => format!("pub(in {}) ", self.path_from_root(at, "crate")),
        }
    }

    fn path_from_root(&self, module: usize, root: &str) -> String {
        let own = &self.names.modules[module];
        own.parent.map_or(root.into(), |parent| format!("{}::{}", self.path_from_root(parent, root), own.name))
    }

    /// A path to a module that goes through no import.
    pub(super) fn module_path(&mut self, viewer: usize, module: usize) -> String {
        let (names, own) = (self.names, &self.names.modules[module]);
        let steps = names.ancestors(viewer).position(|at| at == module).filter(|_| self.random.one_in(2));
        match (steps, own.parent) {
            (Some(0), _) => "self".into(),
            (Some(steps), _) => vec!["super"; steps].join("::"),
            (_, Some(parent)) if parent == viewer && self.random.one_in(2) => own.name.into(),
            (_, Some(parent)) => format!("{}::{}", self.module_path(viewer, parent), own.name),
            _ if module == names.root(viewer) => "crate".into(),
            _ => own.name.into(),
        }
    }

    /// An item's text, and any part of it that stands in another module. `may_move` allows such a part.
    pub(super) fn item(&mut self, item: usize, attribute: &'static str, may_move: bool) -> Vec<(usize, String)> {
        let (names, own) = (self.names, &self.names.items[item]);
        let home = Place { module: own.module, item: Some(item), name: own.name.into(), attribute, depth: 0 };
        loop {
            let template = self.random.pick(own.kind.definitions);
            let (first, second) = template.split_once('¦').unwrap_or((template, ""));
            let module = self.random.below(names.modules.len());
            let is_allowed = may_move && names.root(module) == names.root(own.module);
            let path = self.random.find(&self.paths[module], |path| is_allowed && path.1 == item);
            let away = path.map_or(home.clone(), |(name, _)| Place { module, name, ..home.clone() });
            if let (Some(first), Some(second)) = (self.fill(first, &home), self.fill(second, &away)) {
                return vec![(home.module, first + "\n"), (away.module, second + "\n")];
            }
        }
    }

    /// A function that the driver calls, and that uses many items.
    pub(super) fn visitor(&mut self, module: usize) -> String {
        let place = Place { module, ..Place::default() };
        let statements: String = (0..7).map(|_| self.statement(&place)).collect();
        format!("pub fn visit{module}(n: usize) {{{statements}\n}}\n")
    }

    fn statement(&mut self, place: &Place) -> String {
        self.counter += 1;
        let (name, value) = (format!("v{}", self.counter), self.value(place));
        let step = self.random.one_in(30).then(|| self.fill(STEP, place)).flatten().unwrap_or_default();
        format!("\n{step}    let {name}: usize = {value};⟦hint,n,{name}|⟧\n    let _ = ⟦read,n,{name}|{name}⟧;")
    }

    fn value(&mut self, place: &Place) -> String {
        let inner = Place { depth: place.depth + 1, ..place.clone() };
        let attempt = |_| {
            let template = self.random.pick(&self.values);
            self.fill(template, &inner)
        };
        (0..if place.depth < MAX_VALUE_DEPTH { 20 } else { 0 }).find_map(attempt).unwrap_or_else(|| "n % 3".into())
    }

    /// `None` if it needs something that is not at hand.
    pub(super) fn fill(&mut self, template: &str, place: &Place) -> Option<String> {
        let scope = place.item.and_then(|item| self.names.items[item].scope);
        self.counter += 1;
        let (unique, mut chosen) = (format!("macro{}", self.counter), Vec::<(char, String)>::new());
        let (mut text, mut rest) = (String::new(), template.chars());
        while let Some(character) = rest.next() {
            text += &match character {
                '⟨' => "⟦operation|".into(),
                '⟪' => "⟦operation?|".into(),
                '⟩' | '⟫' => "⟧".into(),
                '§' => place.attribute.into(),
                '¶' => self.visibility(place.module, scope),
                '$' => match rest.next()? {
                    '$' => "$".into(),
                    'N' => place.name.clone(),
                    'U' => unique.clone(),
                    'v' => format!("({})", self.value(place)),
                    'a' => self.random.find(ARGUMENTS, |_| true).and_then(|argument| self.fill(argument, place))?,
                    'd' => self.random.between(1, 6).to_string(),
                    'i' => self.random.pick(INTEGERS).into(),
                    'B' => self.opening(place),
                    '!' => self.holds(rest.next()?, place, scope).then(String::new)?,
                    code => {
                        let letter = if code.is_alphabetic() { code } else { rest.next()? };
                        let known = chosen.iter().find(|each| each.0 == letter).map(|each| each.1.clone());
                        let path = known.or_else(|| self.path(letter, code, place, scope))?;
                        chosen.push((letter, path.clone()));
                        path
                    }
                },
                _ => character.into(),
            };
        }
        Some(text)
    }

    /// Tests what is said of the parameter, and may make the function too large to be inlined.
    fn opening(&mut self, place: &Place) -> String {
        let ballast = if self.random.one_in(2) { " ballast!();" } else { "" };
        let statement = (place.item.is_some() && self.random.one_in(4)).then(|| self.statement(place));
        format!("«tick();»\n    let _ = ⟦read,n|n⟧;{ballast}{}\n   ", statement.unwrap_or_default())
    }

    fn holds(&self, condition: char, place: &Place, scope: Scope) -> bool {
        let meaning = |name| self.names.meaning(place.module, name).map(|found| found.0);
        match condition {
            'g' => !self.names.has_glob(place.module, |_| true),
            'l' => matches!(meaning("LIMIT"), Some(Meaning::Item(item)) if place.item.is_none_or(|own| item < own)),
            'p' => scope.is_none(),
            'P' => scope.is_some(),
            count => {
                let names = KINDS.iter().filter(|kind| kind.letter == TRAIT).flat_map(|kind| kind.names);
                let mut traits = Vec::from_iter(names.filter_map(|&name| meaning(name)));
                traits.dedup();
                // Within a trait or its `impl`, that trait is in scope too.
                let is_earlier =
                    |item| place.item.is_none_or(|own| item < own && self.names.items[own].kind.letter != TRAIT);
                match traits[..] {
                    [] => count == '0' && place.item.is_none(),
                    [Meaning::Item(item)] => count == '1' && is_earlier(item),
                    _ => false,
                }
            }
        }
    }

    /// `style` is the sign between `$` and the letter, if there is one.
    fn path(&mut self, letter: char, style: char, place: &Place, scope: Scope) -> Option<String> {
        let names = self.names;
        let is_earlier =
            |item: usize| names.items[item].kind.letter == letter && place.item.is_none_or(|own| item < own);
        let is_as_visible = |item: usize| is_earlier(item) && names.covers(names.items[item].scope, scope);
        match style {
            '^' => self.random.find(&self.paths[place.module], |path| is_as_visible(path.1)).map(|path| path.0),
            '=' => {
                let is_fit =
                    |&item: &usize| is_as_visible(item) && names.can_name(place.module, names.items[item].module);
                let item = &names.items[self.random.find(&Vec::from_iter(0..names.items.len()), is_fit)?];
                Some(format!("{}::{}", self.module_path(place.module, item.module), item.name))
            }
            '/' => {
                let root = names.root(place.module);
                let paths = names.paths(root, scope.map(|_| root), 2);
                self.random.find(&paths, |path| is_earlier(path.1)).map(|path| format!("$crate::{}", path.0))
            }
            _ => {
                // Most paths are long, and the bare names are those that imports and globs decide.
                let (paths, is_bare) = (&self.paths[place.module], self.random.one_in(2));
                let bare = self.random.find(paths, |path| is_bare && is_earlier(path.1) && !path.0.contains(':'));
                bare.or_else(|| self.random.find(paths, |path| is_earlier(path.1))).map(|path| path.0)
            }
        }
    }
}
