//! What a Rust file learns from its crate, its workspace and its dependencies.

use super::*;

const ANY: (i128, i128) = (0, u8::MAX as i128);
const PACKAGE: &str = "[package]\nname = \"app\"\nedition = \"2021\"\n";

pub(super) fn reader(expression: &str) -> String {
    format!("pub fn probe() -> u8 {{\n    let value: u8 = {expression};\n    value\n}}\n")
}

pub(super) fn package(root: &str, files: &[(&str, &str)]) -> Folder {
    Folder::with(&[&[("Cargo.toml", PACKAGE), ("src/lib.rs", root)], files].concat())
}

#[test]
fn a_file_knows_its_crate_unless_it_is_isolated() {
    let folder = package("mod a;\nmod size;\n", &[("src/a.rs", &reader("crate::size::get()"))]);
    for size in [7, 9] {
        folder.write("src/size/mod.rs", format!("const SIZE: u8 = {size};\npub fn get() -> u8 {{ SIZE }}\n"));
        assert_eq!(folder.last_value("src/a.rs"), (size, size));
    }
    assert_eq!(
        (folder.last_value("--isolated src/a.rs"), folder.last_value("--whole-program src/a.rs")),
        (ANY, (9, 9))
    );
    assert_eq!(folder.run("show --format json src/a.rs").json()["functions"][0]["name"], "probe");
}

#[test]
fn a_constant_of_another_file_is_not_taken_from_the_cache() {
    let folder = package("mod a;\nconst SIZE: u8 = 1;\n", &[("src/a.rs", &reader("crate::SIZE"))]);
    let cache = tempfile::tempdir().unwrap();
    for size in [1, 2, 1] {
        folder.write("src/lib.rs", format!("mod a;\nconst SIZE: u8 = {size};\n"));
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_invar"));
        command
            .args(["show", "--format", "json", "src/a.rs"])
            .current_dir(&folder.0)
            .env("INVAR_CACHE_DIR", cache.path());
        let shown: serde_json::Value = serde_json::from_slice(&command.output().unwrap().stdout).unwrap();
        assert_eq!(shown["values"][0]["max"], size.to_string());
    }
    assert!(fs::read_dir(&cache).unwrap().next().is_some());
}

#[test]
fn the_first_edition_imports_from_the_root() {
    let inner = format!("use sizes::SIZE;\nmod sizes {{ pub const SIZE: u8 = 2; }}\n{}", reader("SIZE"));
    let folder = package("mod a;\nmod sizes { pub const SIZE: u8 = 1; }\n", &[("src/a.rs", &inner)]);
    assert_eq!(folder.last_value("src/a.rs"), (2, 2));
    folder.write("Cargo.toml", "[package]\nname = \"app\"\n");
    assert_eq!(folder.last_value("src/a.rs"), (1, 1));
}

#[test]
fn any_feature_may_be_on_unless_the_settings_list_them() {
    let sizes =
        "#[cfg(feature = \"wide\")]\nconst SIZE: u8 = 8;\n#[cfg(not(feature = \"wide\"))]\nconst SIZE: u8 = 4;\n";
    let folder = package(&format!("{sizes}{}", reader("SIZE")), &[]);
    folder.write("Cargo.toml", format!("{PACKAGE}[features]\nall = [\"wide\"]\nwide = []\n"));
    assert_eq!((folder.last_value("src/lib.rs"), folder.last_value("--features all src/lib.rs")), ((4, 8), (8, 8)));
    folder.write("invar.toml", "features = []");
    assert_eq!(folder.last_value("src/lib.rs"), (4, 4));
}

#[test]
fn a_dependency_gives_its_items_at_the_locked_version() {
    let folder = package(&reader("sizes::SIZE"), &[]);
    folder.write("Cargo.toml", format!("{PACKAGE}[dependencies]\nsizes = \"1\"\nabsent = \"1\"\n"));
    for (name, version, size) in [("sizes", "1.2.0", 2), ("sizes-1.1.0", "1.1.0", 1)] {
        folder.write(
            &format!("vendor/{name}/Cargo.toml"),
            format!("[package]\nname = \"sizes\"\nversion = \"{version}\"\n"),
        );
        folder.write(&format!("vendor/{name}/src/lib.rs"), format!("pub const SIZE: u8 = {size};\n"));
    }
    for (version, expected) in [("1.1.0", (1, 1)), ("1.2.0", (2, 2)), ("1.3.0", ANY)] {
        let app = "[[package]]\nname = \"app\"\nversion = \"0.0.0\"\ndependencies = [\"sizes\"]\n";
        let sizes =
            format!("[[package]]\nname = \"sizes\"\nversion = \"{version}\"\nsource = \"registry+somewhere\"\n");
        folder.write("Cargo.lock", format!("version = 4\n{app}{sizes}"));
        assert_eq!(folder.last_value("src/lib.rs"), expected, "{version}");
    }
}

#[test]
fn a_broken_manifest_is_named_with_its_line_and_the_files_are_still_analysed() {
    let folder = package("pub fn last(table: &[u8; 4]) -> u8 {\n    table[4]\n}\n", &[]);
    folder.write("Cargo.toml", "[package]\nname = \"app\"\nedition = \n");
    let outcome = folder.run("check src");
    assert_holds(&outcome.stdout, "Cargo.toml:3: ");
    assert_eq!(folder.findings("src"), ["src/lib.rs:2 index violated"]);
}

#[test]
fn code_that_is_not_seen_may_pass_anything() {
    let callee = "pub(crate) fn same(value: u8) -> u8 {\n    value\n}\n";
    let root = "mod a;\npub fn call() -> u8 { a::same(3) }\n";
    let folder = package(root, &[("src/a.rs", callee), ("src/shared.rs", "")]);
    assert_eq!(folder.last_value("src/a.rs"), (3, 3));
    for unseen in [
        "mod generated;",
        "include!(concat!(env!(\"OUT_DIR\"), \"/more.rs\"));",
        "fn more() { include!(\"more.rs\") }",
        "cfg_if::cfg_if! { if #[cfg(unix)] { mod shared; } }",
        "fn broken() { a::same(4) ) }",
    ] {
        folder.write("src/lib.rs", format!("{root}{unseen}\n"));
        let (low, high) = folder.last_value("src/a.rs");
        assert!(low <= 3 && high >= 4, "{unseen}");
    }
    // A file of two crates is analysed alone, so neither knows its calls.
    folder.write("src/lib.rs", format!("{root}mod shared;\n"));
    assert_eq!(folder.last_value("src/a.rs"), (3, 3));
    folder.write("src/main.rs", "mod shared;\nfn main() {}\n");
    assert_eq!(folder.last_value("src/a.rs"), ANY);
}

#[test]
fn nothing_calls_a_binary_from_outside() {
    let main = "fn main() { app::same(1); same(2); }\npub fn same(value: u8) -> u8 {\n    value\n}\n";
    let folder = package("pub fn same(value: u8) -> u8 {\n    value\n}\n", &[("src/main.rs", main)]);
    assert_eq!((folder.last_value("src/main.rs"), folder.last_value("src/lib.rs")), ((2, 2), ANY));
}

#[test]
fn what_a_test_passes_says_nothing_of_strangers() {
    let root = "pub fn first(raw: &[u8]) -> u8 {\n    raw[0]\n}\n#[cfg(test)]\nmod tests;\n";
    let folder = package(root, &[("src/tests.rs", "#[test]\nfn one() { super::first(&[1]); }\n")]);
    assert_eq!(folder.findings("src"), ["src/lib.rs:2 index possible"]);
}

#[test]
fn modules_and_macros_that_hold_themselves_come_to_an_end() {
    let root = "#[path = \"lib.rs\"]\nmod again;\nmacro_rules! twice { () => { twice!(); twice!(); } }\ntwice!();\n\
                mod a { pub use crate::b::*; pub use crate::b::X as Y; }\nmod b { pub use crate::a::*; pub use crate::a::Y as X; }\n";
    let folder = package(&format!("{root}{}", reader("a::X & 1")), &[]);
    assert_eq!(folder.last_value("src/lib.rs"), ANY);
}
