use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use invar_syntax::{FileError, Files, absolute};

use super::*;

const CRATES_IO: &str = "registry+https://github.com/rust-lang/crates.io-index";

#[derive(Default)]
struct Memory(BTreeMap<PathBuf, Arc<str>>);

impl Files for Memory {
    fn read(&self, path: &Path) -> Result<Arc<str>, FileError> {
        self.0.get(path).cloned().ok_or(FileError::Missing)
    }

    fn entries(&self, folder: &Path) -> Vec<PathBuf> {
        let entry = |path: &PathBuf| Some(folder.join(path.strip_prefix(folder).ok()?.components().next()?));
        Vec::from_iter(self.0.keys().filter_map(entry).collect::<BTreeSet<_>>())
    }
}

fn at(path: &str) -> PathBuf {
    absolute(&Path::new("/top").join(path))
}

fn short(path: &Path) -> String {
    path.strip_prefix(at("")).unwrap().to_string_lossy().replace('\\', "/").replace("Cargo.toml", "")
}

impl Memory {
    fn file(mut self, path: &str, text: &str) -> Self {
        self.0.insert(at(path), text.into());
        self
    }

    /// `package` is a name and a version, and `rest` starts on the fourth line.
    fn package(self, folder: &str, package: &str, rest: &str) -> Self {
        let (name, version) = package.split_once(' ').unwrap_or((package, "1.0.0"));
        self.file(
            &format!("{folder}/Cargo.toml"),
            &format!("[package]\nname = '{name}'\nversion = '{version}'\n{rest}"),
        )
    }

    /// Each entry is `name version source: dependency, …`.
    fn lock(self, entries: &[&str]) -> Self {
        let entry = |entry: &&str| {
            let (head, used) = entry.split_once(": ").unwrap_or((entry, ""));
            let keys = ["name", "version", "source"].iter().zip(head.split(' '));
            let keys: String = keys.map(|(key, value)| format!("{key} = '{value}'\n")).collect();
            format!("[[package]]\n{keys}dependencies = {:?}\n", Vec::from_iter(used.split_terminator(", ")))
        };
        self.file("w/Cargo.lock", &entries.iter().map(entry).collect::<String>())
    }

    fn workspace(&self, folder: &str) -> Workspace {
        Workspace::read(self, &at(folder).join("Cargo.toml"), Some(&at("home")))
    }

    fn root(&self, file: &str) -> Option<String> {
        root_manifest(self, &at(file)).map(|path| short(&path))
    }

    /// The folder that a chain of keys leads to from the first package of the workspace in `folder`.
    fn follow(&self, folder: &str, keys: &str) -> Option<String> {
        let workspace = self.workspace(folder);
        assert_eq!(workspace.problems, []);
        let step = |from: Arc<Package>, key| {
            workspace.dependency(self, &from, from.dependencies.iter().find(|each| &*each.key == key).unwrap())
        };
        keys.split(' ').try_fold(workspace.packages[0].clone(), step).map(|package| short(&package.manifest))
    }

    fn targets(&self) -> Vec<String> {
        let show = |each: &Target| format!("{} {} {:?} {}", short(&each.root), each.name, each.kind, each.edition);
        self.workspace("w").packages[0].targets.iter().map(show).collect()
    }
}

fn folders(workspace: &Workspace) -> Vec<String> {
    workspace.packages.iter().map(|package| short(&package.manifest)).collect()
}

#[test]
fn a_workspace_holds_what_it_lists_and_what_that_needs() {
    let files = Memory::default()
        .file("w/Cargo.toml", "[workspace]\nmembers = ['crates/*', 'deep/**', '../side']\nexclude = ['crates/old']")
        .package("w/crates/a", "a", "[dependencies]\nb.path = '../../b'\nout.path = '../../../out'")
        .package("w/b", "b", "[dev-dependencies]\na.path = '../crates/a'")
        .package("w/crates/old", "old", "")
        .file("w/crates/notes.md", "")
        .package("w/deep/x/y", "y", "")
        .package("w/unlisted", "unlisted", "")
        .package("side", "side", "workspace = '../w'")
        .package("out", "out", "");
    let workspace = files.workspace("w");
    assert_eq!(folders(&workspace), ["w/crates/a/", "w/deep/x/y/", "side/", "w/b/", "out/"]);
    assert_eq!(workspace.problems, []);
    for member in ["w/crates/a", "w/b", "w/deep/x/y", "side"] {
        assert_eq!(files.root(&format!("{member}/src/lib.rs")).unwrap(), "w/");
    }
    for other in ["w/crates/old/", "w/unlisted/", "out/"] {
        assert_eq!(files.root(&format!("{other}src/lib.rs")).unwrap(), other);
    }
    assert_eq!(files.root("loose.rs"), None);
    assert_eq!(files.follow("w", "b a out").unwrap(), "out/");
}

#[test]
fn members_inherit_editions_and_dependencies() {
    let root = "[workspace]\nmembers = ['a']\npackage.edition = '2021'\n\
                dependencies.the-units = { path = 'u', package = 'units' }";
    let files = Memory::default()
        .file("w/Cargo.toml", root)
        .package("w/a", "a", "edition.workspace = true\n[dependencies]\nthe-units.workspace = true")
        .file("w/a/src/lib.rs", "")
        .package("w/u", "units", "");
    assert_eq!(files.targets(), ["w/a/src/lib.rs a Library 2021"]);
    assert_eq!(files.follow("w", "the_units").unwrap(), "w/u/");
    assert!(files.workspace("w").packages[0].dependencies[0].is_renamed);
}

#[test]
fn targets_are_declared_or_found() {
    let sources = "src/lib.rs src/main.rs src/bin/b.rs src/bin/c/main.rs tests/t-1.rs tests/common/mod.rs build.rs";
    let targets = |rest| {
        let files = Memory::default().package("w", "my-app", rest);
        sources.split(' ').fold(files, |files, path| files.file(&format!("w/{path}"), "")).targets()
    };
    let found = [
        "w/src/lib.rs my_app Library 2018",
        "w/src/bin/b.rs x Executable 2018",
        "w/src/main.rs my_app Executable 2018",
        "w/src/bin/c/main.rs c Executable 2018",
        "w/tests/t-1.rs t_1 Executable 2018",
        "w/build.rs build_script_build BuildScript 2018",
    ];
    assert_eq!(targets("edition = '2018'\n[[bin]]\nname = 'x'\npath = 'src/bin/b.rs'"), found);
    let declared = "build = false\nautotests = false\n[lib]\nname = 'm'\npath = 'm.rs'\nproc-macro = true\n\
                    [[bin]]\nname = 'c'\nedition = '2024'";
    assert_eq!(targets(declared), ["w/m.rs m ProcMacro 2015", "w/src/bin/c/main.rs c Executable 2024"]);
}

#[test]
fn a_broken_member_costs_only_itself() {
    let mistakes = [
        ("edition = 2021", 4, "expected a string or a table"),
        ("edition = '2019'", 4, "not an edition"),
        ("edition.workspace = true", 4, "not set in `[workspace.package]`"),
        ("\n[dependencies", 5, "expected `]`"),
        ("[dependencies]\nx = 'one'", 5, "not a version requirement"),
        ("[dependencies]\n\nx.workspace = true", 6, "not in `[workspace.dependencies]`"),
        ("[dependencies.x]\noptional = 'yes'", 5, "expected a boolean"),
    ];
    for (rest, line, message) in mistakes {
        let files = Memory::default().file("w/Cargo.toml", "[workspace]\nmembers = ['a', 'b']");
        let files = files.package("w/a", "a", rest).package("w/b", "b", "");
        let workspace = files.workspace("w");
        let [problem] = &workspace.problems[..] else { panic!("{rest}: {:?}", workspace.problems) };
        assert!(short(&problem.path) == "w/a/" && problem.line == line, "{problem:?}");
        assert!(problem.message.contains(message), "{problem:?}");
        assert_eq!(folders(&workspace), ["w/b/"]);
        assert_eq!(files.root("w/a/src/lib.rs").unwrap(), "w/");
    }
}

#[test]
fn a_broken_root_is_shown_to_its_members() {
    let files = Memory::default().package("w/a", "a", "").file("w/Cargo.toml", "[workspace]\nmembers = 'a'");
    assert_eq!(files.root("w/a/src/lib.rs").unwrap(), "w/");
    assert_eq!((files.workspace("w").problems[0].line, files.workspace("w").packages.len()), (2, 0));
    let workspace = files.file("w/Cargo.toml", "[workspace]\nmembers = [\n'gone',\n'[',\n'a']").workspace("w");
    assert_eq!(Vec::from_iter(workspace.problems.iter().map(|problem| problem.line)), [3, 4]);
    assert_eq!(folders(&workspace), ["w/a/"]);
}

#[test]
fn each_package_gets_its_locked_version() {
    let (old, new) = (format!("x 1.0.0 {CRATES_IO}"), format!("x 2.1.0 {CRATES_IO}"));
    let in_full = format!("app 1.0.0: x 2.1.0 ({CRATES_IO}), y 1.0.0 ({CRATES_IO})");
    for app in ["app 1.0.0: x 2.1.0, y", "app 0.9.0: x 2.1.0, y", &in_full] {
        let files = Memory::default()
            .package("w", "app", "[dependencies]\nx = '2'\ny = '1'\nunlocked = '1'")
            .lock(&[app, &old, &new, &format!("y 1.0.0 {CRATES_IO}: x 1.0.0")])
            .package("home/registry/src/index.crates.io-1/x-2.1.0", "x 2.1.0", "")
            .package("home/registry/src/index.crates.io-1/x-2.2.0", "x 2.2.0", "")
            .package("home/registry/src/another.org-1/x-2.1.0", "x 2.1.0", "")
            .package("home/registry/src/mirror-1/y-1.0.0", "y", "[dependencies]\nx = '*'")
            .package("w/vendor/unlocked", "unlocked", "")
            .package("w/vendor/x", "x", "");
        assert_eq!(files.follow("w", "x").unwrap(), "home/registry/src/index.crates.io-1/x-2.1.0/");
        assert_eq!(files.follow("w", "y x").unwrap(), "w/vendor/x/");
        assert_eq!(files.follow("w", "unlocked"), None);
        let files = files.package("w", "app", "[dependencies]\nx = '2.2'");
        assert_eq!(files.follow("w", "x"), None, "the lock file is stale");
    }
}

#[test]
fn without_a_lock_file_only_a_sole_vendored_version_counts() {
    let files = Memory::default()
        .package("w", "app", "[dependencies]\nx = '1'\ny = '1'\nz = '1'")
        .file(".cargo/config.toml", "source.crates-io.replace-with = 'v'\nsource.v.directory = 'third'")
        .package("third/x", "x 2.0.0", "")
        .package("third/x-1.4.0", "x 1.4.0", "")
        .package("third/y", "y 1.1.0", "")
        .package("third/y-1.0.0", "y", "")
        .package("home/registry/src/index.crates.io-1/z-1.0.0", "z", "");
    assert_eq!(["x", "y", "z"].map(|key| files.follow("w", key)), [Some("third/x-1.4.0/".into()), None, None]);
}

#[test]
fn a_vendored_package_uses_its_siblings() {
    let files = Memory::default()
        .file("Cargo.toml", "[workspace]")
        .package("w", "app", "[dependencies]\nx = '1'")
        .file("w/.cargo-checksum.json", "{}")
        .lock(&["app 1.0.0: x", &format!("x 1.0.0 {CRATES_IO}")])
        .package("home/registry/src/index.crates.io-1/x-1.0.0", "x", "")
        .package("x", "x 1.3.0", "");
    assert_eq!(files.root("w/src/lib.rs").unwrap(), "w/");
    assert_eq!(files.follow("w", "x").unwrap(), "x/");
}

#[test]
fn what_may_come_from_elsewhere_is_not_certain() {
    let follow = |rest: &str, locked: &str| {
        let files = Memory::default().package("w", "app", rest).lock(&["app 1.0.0: x", locked]);
        files.package("home/registry/src/index.crates.io-1/x-1.0.0", "x", "").package("fork", "x", "").follow("w", "x")
    };
    let locked = format!("x 1.0.0 {CRATES_IO}");
    let with = |rest: &str| format!("[dependencies]\nx = '1'\n{rest}");
    assert!(follow(&with("[dev-dependencies]\nx = '1.0'"), &locked).unwrap().starts_with("home/"));
    assert_eq!(follow(&with("[patch.crates-io]\nx.path = '../fork'"), "x 1.0.0").unwrap(), "fork/");
    assert_eq!(follow(&with("[replace]\n'x:1.0.0'.path = '../fork'"), &locked).unwrap(), "fork/");
    assert_eq!(follow(&with("[patch.crates-io]\nx.git = 'https://example.org/x'"), &locked), None);
    assert_eq!(follow(&with("[target.'cfg(unix)'.dependencies]\nx.path = '../fork'"), &locked), None);
    assert_eq!(follow("[dependencies]\nx.git = 'https://example.org/x'", "x 1.0.0 git+https://example.org/x#1"), None);
}

#[test]
fn features_spread_through_tables_and_dependencies() {
    let app = "[features]\ndefault = ['std']\nstd = ['lib?/std', 'default']\nfull = ['dep:lib', 'extra/wide']\n\
               [dependencies]\nlib = { path = '../lib', optional = true, features = ['base'] }\n\
               extra = { path = '../extra', optional = true, default-features = false }";
    let table = "[features]\ndefault = []\nstd = []\nbase = []\nwide = []";
    let files =
        Memory::default().package("w", "app", app).package("lib", "lib", table).package("extra", "extra", table);
    let workspace = files.workspace("w");
    assert_eq!(folders(&workspace), ["w/", "extra/", "lib/"]);
    let on = |requested: &[&str]| {
        let requested = Vec::from_iter(requested.iter().map(|&each| each.to_owned()));
        let each = |package: &Arc<Package>| Vec::from_iter(workspace.features(package, &requested)).join(" ");
        Vec::from_iter(workspace.packages.iter().map(each))
    };
    assert_eq!(on(&["lib", "unknown"]), ["", "", ""]);
    assert_eq!(on(&["default"]), ["default std", "", ""]);
    assert_eq!(on(&["app/full"]), ["extra full", "wide", "base default"]);
    assert_eq!(on(&["full", "std", "extra/base"]), ["default extra full std", "base wide", "base default std"]);
}
