//! Writes the files of one generated package, and of the package that it may depend on.

use std::collections::BTreeSet;

use super::items::{Place, Writer};
use super::names::Names;
use super::templates::{ROOT, STEP};
use crate::random::Random;
use crate::soundness::rust::generator;

const WIDE: &str = "#[cfg(feature = \"wide\")] ";
const NARROW: &str = "#[cfg(not(feature = \"wide\"))] ";
/// Each module of the compiled copy needs the probes.
const PROBES: &str = "«use crate::runtime::*;»";

pub(super) struct Package {
    /// Each path with its text, in markup.
    pub files: Vec<(String, String)>,
    /// A dependency comes first.
    pub crates: Vec<Crate>,
    /// It is built with its one feature on.
    pub is_wide: bool,
    /// Statements for another crate, which knows each of these by its name.
    pub calls: Vec<String>,
    /// Its root has a `drive` for the functions of [`generator`].
    pub has_driver: bool,
}

pub(super) struct Crate {
    pub name: &'static str,
    pub root: String,
    pub edition: u32,
}

struct Layout<'a> {
    writer: Writer<'a>,
    /// For each module: its items, and those of its twin under the opposite `cfg`, if it has one.
    items: Vec<(String, Option<String>)>,
    /// For each module, the rest of its text, which a twin shares.
    shared: Vec<String>,
    files: Vec<(String, String)>,
}

pub(super) fn package(seed: u64) -> Package {
    let mut random = Random::new(seed);
    let (is_wide, is_binary) = (random.one_in(2), random.one_in(5));
    let has_driver = !is_binary && random.one_in(3);
    let dependency = random.one_in(2).then(|| random.pick(&["units", "measures"]));
    let mut crates = Vec::from_iter(dependency.map(|name| Crate {
        name,
        root: "units/src/lib.rs".into(),
        edition: random.pick(&[2018, 2021, 2024]),
    }));
    crates.push(Crate {
        name: "app",
        root: format!("src/{}.rs", if is_binary { "main" } else { "lib" }),
        edition: 2024,
    });
    let mut names = Names::default();
    let size = |each: &Crate| if each.name == "app" { 5 } else { 2 };
    let roots = Vec::from_iter(crates.iter().map(|each| names.add_crate(each.name, size(each), &mut random)));
    let settings = random.one_in(3).then(|| format!("features = {:?}\n", Vec::from_iter(is_wide.then_some("wide"))));

    let mut layout = Layout::new(Writer::new(&names, random));
    let mut calls = Vec::new();
    for (each, &root) in crates.iter().zip(&roots) {
        let is_app = each.name == "app";
        let mut own = layout.add_visitors(root, if is_app && is_binary { "crate" } else { each.name });
        if is_app && is_binary {
            let any = "fn any() -> usize { ‹std::env::args().count()›«input() as usize» }";
            // Nothing outside a binary can call its other functions.
            own.retain(|call| call.contains("visit"));
            let arms: String =
                own.iter().enumerate().map(|(at, call)| format!("        {at} => {{ {call} }}\n")).collect();
            let main =
                format!("«pub »fn main() {{\n    match any() % {} {{\n{arms}        _ => {{}}\n    }}\n}}", own.len());
            layout.shared[root] += &format!("{any}\n{main}\n");
            own = vec!["app::main();".into(); 4];
        }
        calls.extend(own);
        let prelude = if is_app && has_driver { layout.add_program(root, seed) } else { PROBES.into() };
        let top = layout.writer.fill(&[ROOT, STEP].concat(), &Place { module: root, ..Place::default() });
        let folder = each.root.rsplit_once('/').map_or("", |(folder, _)| folder);
        let text = top.unwrap_or_default() + &prelude + &layout.body(root, folder, false);
        layout.files.push((each.root.clone(), text));
    }
    let mut files = layout.files;
    files.extend(manifests(&crates));
    files.extend(settings.map(|text| ("invar.toml".into(), text)));
    Package { files, crates, is_wide, calls, has_driver }
}

fn manifests(crates: &[Crate]) -> Vec<(String, String)> {
    let manifest = |name, edition, rest: &str| {
        format!(
            "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"{edition}\"\n\n[features]\nwide = {rest}\n"
        )
    };
    let [Crate { name, edition, .. }, _] = crates else {
        return vec![("Cargo.toml".into(), manifest("app", 2024, "[]\n\n[workspace]"))];
    };
    let package = if *name == "units" { "" } else { ", package = \"units\"" };
    let rest = format!("[\"{name}/wide\"]\n\n[dependencies]\n{name} = {{ path = \"units\"{package} }}\n\n[workspace]");
    vec![
        ("Cargo.toml".into(), manifest("app", 2024, &rest)),
        ("units/Cargo.toml".into(), manifest("units", *edition, "[]")),
    ]
}

impl<'a> Layout<'a> {
    fn new(mut writer: Writer<'a>) -> Self {
        let names = writer.names;
        let may_have_twin =
            |at: usize| names.modules[at].parent == Some(names.root(at)) && names.children(at).is_empty();
        let twin = |at| (String::new(), (may_have_twin(at) && writer.random.one_in(4)).then(String::new));
        let mut items = Vec::from_iter((0..names.modules.len()).map(twin));
        let mut shared = vec![String::new(); names.modules.len()];
        for (at, item) in names.items.iter().enumerate() {
            let (own, twin) = &mut items[item.module];
            if let Some(twin) = twin {
                [own, twin]
                    .into_iter()
                    .for_each(|text| text.extend(writer.item(at, "", false).into_iter().map(|it| it.1)));
                continue;
            }
            for attribute in if writer.random.one_in(6) { &[WIDE, NARROW][..] } else { &[""] } {
                writer.item(at, attribute, true).into_iter().for_each(|(module, text)| shared[module] += &text);
            }
        }
        Self { writer, items, shared, files: Vec::new() }
    }

    /// The modules of a crate that all of it can name.
    fn open_modules(&self, root: usize) -> Vec<usize> {
        let names = self.writer.names;
        (0..names.modules.len()).filter(|&at| names.root(at) == root && names.can_name(root, at)).collect()
    }

    /// Defines a function in a module, and names it in the root too.
    fn add_function(&mut self, root: usize, module: usize, name: &str, text: &str, visibility: &str) {
        self.shared[module] += text;
        if module != root {
            let path = self.writer.module_path(root, module);
            self.shared[root] += &format!("{visibility}use {path}::{name};\n");
        }
    }

    /// Gives the calls of all that can be reached from outside the crate, which goes by `name` there.
    fn add_visitors(&mut self, root: usize, name: &str) -> Vec<String> {
        let (names, mut calls) = (self.writer.names, Vec::new());
        for module in self.open_modules(root) {
            let text = self.writer.visitor(module);
            self.add_function(root, module, &format!("visit{module}"), &text, "pub ");
            calls.push(format!("{name}::visit{module}(any());"));
        }
        let mut seen = BTreeSet::new();
        for (path, item) in names.paths(root, None, 3).into_iter().filter(|path| seen.insert(path.1)) {
            let call = names.items[item].kind.outside.replace("$N", &format!("{name}::{path}"));
            calls.extend((!call.is_empty()).then_some(call));
        }
        calls
    }

    /// Spreads a program of [`generator`] over the modules, and gives what must stand at the top of the root.
    fn add_program(&mut self, root: usize, seed: u64) -> String {
        let (program, modules) = (generator::Program::new(seed), self.open_modules(root));
        let homes = Vec::from_iter(program.functions.iter().map(|_| self.writer.random.pick(&modules)));
        for ((name, text), &module) in program.functions.iter().zip(&homes) {
            match text.starts_with("pub ") {
                true => self.add_function(root, module, name, text, "pub "),
                false => {
                    let visibility = self.writer.random.pick(&["pub ", "pub(crate) "]);
                    self.add_function(root, module, name, &format!("{visibility}{text}"), "");
                }
            }
        }
        for &module in modules.iter().filter(|&&at| at != root && !self.writer.names.has_glob(at, |of| of == root)) {
            let others = program.functions.iter().zip(&homes).filter(|(_, home)| **home != module);
            let used = program.prelude.lines().filter_map(defined_name).chain(others.map(|((name, _), _)| &**name));
            self.shared[module] += &format!("use crate::{{{}}};\n", Vec::from_iter(used).join(", "));
        }
        self.shared[root] += &program.driver;
        program.prelude
    }

    /// A module's text. `folder` holds the files of its children.
    fn body(&mut self, module: usize, folder: &str, is_twin: bool) -> String {
        let (names, place) = (self.writer.names, Place { module, ..Place::default() });
        let mut parts = Vec::from_iter(names.children(module).into_iter().map(|child| self.declaration(child, folder)));
        for import in &names.modules[module].imports {
            let last = match import.names {
                None => "*".into(),
                Some((there, here)) if there == here => here.into(),
                Some((there, here)) => format!("{there} as {here}"),
            };
            let (visibility, path) =
                (self.writer.visibility(module, import.scope), self.writer.module_path(module, import.from));
            let last = if self.writer.random.one_in(3) { format!("{{{last}}}") } else { last };
            parts.push(format!("{visibility}use {path}::{last};\n"));
        }
        let (own, twin) = &self.items[module];
        parts.push(twin.clone().filter(|_| is_twin).unwrap_or(own.clone()) + &self.shared[module]);
        parts.extend(self.writer.random.one_in(2).then(|| self.writer.fill(STEP, &place)).flatten());
        // The order decides which `step!` is meant.
        parts.sort_by_cached_key(|_| self.writer.random.bits());
        parts.concat()
    }

    /// Writes a module's files, and gives its `mod` item.
    fn declaration(&mut self, module: usize, folder: &str) -> String {
        let (names, own) = (self.writer.names, &self.writer.names.modules[module]);
        let (name, inner) = (own.name, format!("{folder}/{}", own.name));
        let visibility = self.writer.visibility(own.parent.unwrap_or(module), own.scope);
        let head = format!("{}{visibility}mod {name}", if self.writer.random.one_in(3) { "#[macro_use] " } else { "" });
        let text = PROBES.to_owned() + &self.body(module, &inner, false);
        if self.items[module].1.is_some() {
            let twin = PROBES.to_owned() + &self.body(module, &inner, true);
            self.files.extend([(format!("{inner}.rs"), text), (format!("{inner}_wide.rs"), twin)]);
            return format!("{NARROW}{head};\n{WIDE}#[path = \"{name}_wide.rs\"] {head};\n");
        }
        let is_top_leaf = own.parent == Some(names.root(module)) && names.children(module).is_empty();
        let (path, declaration) = match self.writer.random.below(6) {
            0 => return format!("{head} {{\n{text}}}\n"),
            1 | 2 => (format!("{inner}/mod.rs"), format!("{head};\n")),
            3 if is_top_leaf => {
                (format!("{folder}/moved/{name}.rs"), format!("#[path = \"moved/{name}.rs\"] {head};\n"))
            }
            _ => (format!("{inner}.rs"), format!("{head};\n")),
        };
        self.files.push((path, text));
        declaration
    }
}

/// The name of the item that starts this line.
fn defined_name(line: &str) -> Option<&str> {
    let (keyword, rest) = line.trim_start_matches("pub ").split_once(' ')?;
    let is_item = ["const", "static", "type", "enum", "struct", "fn"].contains(&keyword);
    is_item.then(|| crate::soundness::text::first_word(rest))
}
