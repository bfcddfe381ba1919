//! No crate's top-level modules import one another in a circle.
//!
//! A module imports another if any of its files has a `crate::` or `super::` path into it, or to a name that the crate's
//! root takes from it.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use invar_tests::corpora::files_in;
use invar_tests::{read, repository};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// For each top-level module, those that it imports, each with one file that does so.
type Imports = BTreeMap<String, BTreeMap<String, String>>;

/// A path as it is written. The last segment may be `*`.
struct Mention {
    /// The module that it stands in, from the crate's root.
    module: Vec<String>,
    segments: Vec<String>,
    /// The name that it gives in a `use`.
    binding: String,
}

impl Mention {
    /// The name in the crate's root that the path goes through.
    fn root_name(&self) -> Option<&str> {
        let steps = self.segments.iter().take_while(|segment| ["crate", "super", "self"].contains(&segment.as_str()));
        let ups = steps.clone().filter(|&segment| segment == "super").count();
        let reaches_root = self.segments[0] == "crate" || ups == self.module.len();
        self.segments.get(steps.count()).filter(|_| reaches_root).map(String::as_str)
    }
}

#[derive(Default)]
struct File {
    mentions: Vec<Mention>,
    words: BTreeSet<String>,
    /// The names that it defines outside any braces.
    items: Vec<String>,
}

fn is_separator(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [TokenTree::Punct(a), TokenTree::Punct(b), ..] if a.as_char() == ':' && b.as_char() == ':')
}

impl File {
    fn of(stream: TokenStream, module: &[String]) -> Self {
        let texts = Vec::from_iter(stream.clone().into_iter().map(|token| token.to_string()));
        let defines =
            |pair: &&[String]| ["struct", "enum", "trait", "type", "fn", "const", "static"].contains(&&*pair[0]);
        let mut file =
            Self { items: texts.windows(2).filter(defines).map(|pair| pair[1].clone()).collect(), ..Self::default() };
        file.scan(stream, module);
        file
    }

    fn scan(&mut self, stream: TokenStream, module: &[String]) {
        let tokens = Vec::from_iter(stream);
        let mut rest = &tokens[..];
        while let [first, after @ ..] = rest {
            rest = match (first, after) {
                (TokenTree::Ident(word), [name, TokenTree::Group(body), after @ ..]) if word == "mod" => {
                    self.scan(body.stream(), &[module, &[name.to_string()]].concat());
                    after
                }
                (TokenTree::Ident(_), _) if is_separator(after) => self.path(rest, Vec::new(), module),
                (TokenTree::Group(group), _) => {
                    self.scan(group.stream(), module);
                    after
                }
                _ => {
                    self.words.insert(first.to_string());
                    after
                }
            };
        }
    }

    /// Reads a path, or a tree of them in braces, that goes on from `segments`. Gives the tokens after it.
    fn path<'a>(&mut self, tokens: &'a [TokenTree], mut segments: Vec<String>, module: &[String]) -> &'a [TokenTree] {
        match tokens {
            [TokenTree::Group(group), after @ ..] if group.delimiter() == Delimiter::Brace => {
                for branch in Vec::from_iter(group.stream()).split(|token| token.to_string() == ",") {
                    self.path(branch, segments.clone(), module);
                }
                after
            }
            [first, after @ ..] => {
                segments.push(first.to_string());
                self.words.insert(first.to_string());
                if is_separator(after) {
                    return self.path(&after[2..], segments, module);
                }
                let binding = match after {
                    [TokenTree::Ident(word), alias, ..] if word == "as" => alias.to_string(),
                    _ => first.to_string(),
                };
                self.mentions.push(Mention { module: module.to_vec(), segments, binding });
                after
            }
            [] => tokens,
        }
    }
}

/// `sources` are a crate's files, by their paths under `src`.
fn imports(sources: &[(String, String)]) -> Imports {
    let has_library = sources.iter().any(|(path, _)| path == "lib.rs");
    let (mut root, mut files) = (File::default(), Vec::new());
    for (path, text) in sources {
        let tokens = text.parse().unwrap_or_else(|error| panic!("{path}: {error}"));
        let module =
            Vec::from_iter(path.trim_end_matches(".rs").split('/').filter(|&it| it != "mod").map(String::from));
        match module[0].as_str() {
            "bin" | "main" if has_library => {}
            "lib" | "main" => root.scan(tokens, &[]),
            top => files.push((top.to_owned(), path, File::of(tokens, &module))),
        }
    }
    let mut owners = BTreeMap::from_iter(files.iter().map(|(top, ..)| (top.as_str(), top.as_str())));
    let modules = owners.clone();
    for mention in &root.mentions {
        let Some(&module) = mention.root_name().and_then(|name| modules.get(name)) else { continue };
        let items = files.iter().filter(|(top, ..)| top == module).flat_map(|(_, _, file)| &file.items);
        let names = if mention.binding == "*" { items.collect() } else { vec![&mention.binding] };
        for name in names {
            owners.entry(name).or_insert(module);
        }
    }
    let mut imports = Imports::new();
    for (top, path, file) in &files {
        let mut names = BTreeSet::from_iter(file.mentions.iter().filter_map(Mention::root_name));
        if names.contains("*") {
            names.extend(file.words.iter().map(String::as_str));
        }
        for &owner in names.iter().filter_map(|name| owners.get(name)).filter(|&owner| owner != top) {
            imports.entry(top.clone()).or_default().entry(owner.into()).or_insert_with(|| path.to_string());
        }
    }
    imports
}

/// The shortest circle through each module that is the first of that circle in alphabetical order.
fn circles(imports: &Imports) -> Vec<String> {
    let circle_from = |start: &String| {
        let (mut queue, mut seen) = (VecDeque::from([(start, start.clone())]), BTreeSet::new());
        while let Some((module, way)) = queue.pop_front() {
            for (next, file) in imports.get(module).into_iter().flatten() {
                let way = format!("{way} → {next} (in {file})");
                if next == start {
                    return Some(way);
                }
                if next > start && seen.insert(next) {
                    queue.push_back((next, way));
                }
            }
        }
        None
    };
    imports.keys().filter_map(circle_from).collect()
}

fn crates() -> Vec<PathBuf> {
    let arguments = ["metadata", "--no-deps", "--offline", "--format-version=1"];
    let output = std::process::Command::new(env!("CARGO")).args(arguments).current_dir(repository()).output().unwrap();
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let manifests = metadata["packages"].as_array().unwrap().iter().map(|package| &package["manifest_path"]);
    manifests.map(|manifest| Path::new(manifest.as_str().unwrap()).with_file_name("src")).collect()
}

#[test]
fn no_crate_has_an_import_circle() {
    let (mut found, mut edges) = (Vec::new(), 0);
    for folder in crates() {
        let source = |path: &PathBuf| {
            (path.strip_prefix(&folder).unwrap().to_string_lossy().replace('\\', "/"), read(path).unwrap())
        };
        let imports = imports(&Vec::from_iter(files_in(&folder, "rs", true).unwrap().iter().map(source)));
        edges += imports.values().map(BTreeMap::len).sum::<usize>();
        found.extend(circles(&imports).iter().map(|circle| format!("{}: {circle}", folder.display())));
    }
    assert!(edges > 0 && found.is_empty(), "\n{}", found.join("\n"));
}

/// The circles of a crate in which `a` imports `b`, `b` imports `c`, and one more file has this text.
fn circles_with(path: &str, text: &str) -> Vec<String> {
    let root = "mod a; mod b; mod c; pub use a::{First, Second as Renamed}; pub use self::a::*;";
    let sources =
        [("lib.rs", root), ("a.rs", "use crate::b::B; pub struct Third;"), ("b/mod.rs", "use super::c;"), (path, text)];
    circles(&imports(&sources.map(|(path, text)| (path.into(), text.into()))))
}

#[test]
fn a_circle_is_found_however_it_is_spelled() {
    for (path, text) in [
        ("c.rs", "use crate::a::First;"),
        ("c.rs", "use crate::{Other, a::{self, First}};"),
        ("c.rs", "use crate::Renamed;"),
        ("c.rs", "use crate::Third;"),
        ("c.rs", "use crate::*; fn f(_: First) {}"),
        ("c.rs", "fn f() { assert!(super::a::g::<u8>()) }"),
        ("c.rs", "mod inner { use super::super::First; }"),
        ("c/inner.rs", "use super::super::a;"),
    ] {
        assert_eq!(circles_with(path, text), [format!("a → b (in a.rs) → c (in b/mod.rs) → a (in {path})")], "{text}");
    }
}

#[test]
fn comments_strings_and_inner_modules_make_no_circle() {
    for (path, text) in [
        ("c.rs", "/// See [`crate::a`].\nconst TEXT: &str = \"crate::a::First\";"),
        ("c.rs", "use other::a::First;"),
        ("c.rs", "mod tests { use super::a; }"),
        ("c/inner.rs", "use super::a::First; use crate::c::a;"),
    ] {
        assert_eq!(circles_with(path, text), [""; 0], "{text}");
    }
}
