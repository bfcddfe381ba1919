//! What a file learns from the rest of its project.

use super::*;

const ANY: (i128, i128) = (i32::MIN as i128, i32::MAX as i128);

fn size(number: u32) -> String {
    format!("int size(void) {{ return {number}; }}\n")
}

fn user() -> String {
    format!("int size(void);\n{}", probe("size()"))
}

/// `main.c` reads the value of `size()`.
fn project(files: &[(&str, &str)]) -> Folder {
    Folder::with(&[&[(".git/HEAD", ""), ("main.c", &*user())], files].concat())
}

#[test]
fn a_file_knows_its_project_unless_it_is_isolated() {
    let folder = project(&[("deep/down/size.c", &size(7))]);
    assert_eq!((folder.last_value("main.c"), folder.last_value("--isolated main.c")), ((7, 7), ANY));
    assert_eq!(folder.last_value("--observed main.c"), ANY);
    folder.write("invar.toml", "isolated = true");
    assert_eq!((folder.last_value("main.c"), folder.last_value("--whole-program main.c .")), (ANY, (7, 7)));
    folder.write("invar.toml", "isolated = 1");
    assert_holds(&folder.run("check").stderr, "invar.toml:1:12: invalid type");
    assert_eq!(Folder::with(&[("main.c", &user()), ("size.c", &size(7))]).last_value("main.c"), ANY);
}

#[test]
fn only_named_files_are_reported_and_their_diagnostics_link_into_others() {
    let folder = Folder::with(&[
        ("invar.toml", ""),
        (
            "lib/fill.c",
            "void fill(int *out, unsigned long n) {\n    for (unsigned long i = 0; i < n; i++)\n        out[i] = 0;\n}\n",
        ),
        ("lib/faulty.c", FAULTY),
        ("main.c", "void fill(int *out, unsigned long n);\nint cells[8];\nvoid clear(void) { fill(cells, 9); }\n"),
    ]);
    let findings = folder.findings("main.c");
    assert!(matches!(&findings[..], [only] if only.starts_with("main.c:3 precondition")), "{findings:?}");
    assert_eq!(folder.findings("--isolated main.c"), [""; 0]);
    let place = std::path::Path::new("lib").join("fill.c").display().to_string();
    for paths in ["main.c", "main.c lib", "main.c ./lib/../lib/faulty.c"] {
        let related =
            folder.run(&format!("check --format json {paths}")).json()["files"][0]["checks"][0]["related"].take();
        assert!(related.as_array().unwrap().iter().any(|link| link["path"] == place && link["line"] == 3), "{related}");
    }
    let text = folder.run("check main.c").stdout;
    assert_holds(&text, &format!("{place}:3:"));
    assert_holds(&text, "out[i] = 0;");
    let results = folder.run("check --format sarif main.c").json()["runs"][0]["results"].take();
    assert_holds(&results[0]["relatedLocations"].to_string(), r#""uri":"lib/fill.c""#);
}

#[test]
fn neither_a_port_nor_a_weak_definition_is_taken_for_the_only_one() {
    let (least, most) = project(&[("a/size.c", &size(4)), ("b/size.c", &size(16))]).last_value("main.c");
    assert!(least <= 4 && most >= 16, "{least}..{most}");
    assert_eq!(project(&[("size.c", &format!("__attribute__((weak)) {}", size(3)))]).last_value("main.c"), ANY);
    assert_eq!(project(&[("size.c", &format!("static {}", size(3)))]).last_value("main.c"), ANY);
}

#[test]
fn files_that_are_no_members_use_definitions_and_offer_none() {
    let other = size(9) + "int limit(void);\n" + &probe("limit()");
    let folder = project(&[
        ("size.c", &(size(7) + "int limit(void) { return 5; }")),
        (".gitignore", "ignored/"),
        ("invar.toml", "exclude = ['excluded/']"),
        ("ignored/size.c", &other),
        ("excluded/size.c", &other),
        ("size.h", &other),
        ("nested/invar.toml", ""),
        ("nested/size.c", &other),
    ]);
    assert_eq!(folder.last_value("main.c"), (7, 7));
    for guest in ["ignored/size.c", "excluded/size.c", "size.h"] {
        assert_eq!(folder.last_value(guest), (5, 5), "{guest}");
    }
    assert_eq!(folder.last_value("nested/size.c"), ANY);
    folder.write("main.c", "int size(void);\nint cells[8];\nint last(void) { return cells[size()]; }");
    assert_eq!(folder.findings("--all main.c excluded/size.c size.h nested"), ["main.c:3 index proved"]);
}

#[test]
fn recorded_flags_choose_the_members_and_hold_for_each() {
    let folder = project(&[("a/size.c", "int size(void) { return SIZE; }"), ("b/size.c", &size(16))]);
    let entry = |file: &str| format!(r#"{{"directory": ".", "file": "{file}", "command": "cc -DSIZE=4 -c {file}"}}"#);
    for (listed, value) in [("a/size.c", 4), ("b/size.c", 16)] {
        folder.write("compile_commands.json", format!("[{}, {}]", entry("main.c"), entry(listed)));
        assert_eq!(folder.last_value("main.c"), (value, value));
    }
}

#[test]
fn a_members_function_replaces_the_librarys_of_that_name() {
    let folder = project(&[("main.c", &format!("#include <stdlib.h>\n{}", probe("abs(-3)")))]);
    assert_eq!(folder.last_value("main.c"), (3, 3));
    for definition in ["int abs(int x) { return 40; }", "#define OWN(a, b) int a##b(int x) { return 40; }\nOWN(a, bs)"]
    {
        folder.write("own.c", definition);
        assert_eq!(folder.last_value("main.c"), (40, 40), "{definition}");
        assert_eq!(folder.last_value("--whole-program main.c ."), (40, 40), "{definition}");
    }
    folder.write("own.c", "static int abs(int x) { return 40; }");
    assert_eq!(folder.last_value("main.c"), (3, 3));
}

#[test]
fn a_member_that_cannot_be_read_fails_no_other_file() {
    let folder = project(&[("size.c", &size(7))]);
    folder.write("noise.c", [1; 500]);
    fs::File::create(folder.0.path().join("huge.c")).unwrap().set_len(65 << 20).unwrap();
    #[cfg(unix)]
    for (target, link) in [("nowhere", "dangling.c"), ("size.c", "same.c"), (".", "circle")] {
        std::os::unix::fs::symlink(target, folder.0.path().join(link)).unwrap();
    }
    assert_eq!((folder.run("check main.c").status, folder.last_value("main.c")), (0, (7, 7)));
    assert_eq!(folder.run("check huge.c").status, 2);
}

#[test]
fn past_the_limits_files_are_alone_with_one_note() {
    let folder = project(&[("size.c", &size(7))]);
    let note = |paths: &str| {
        let files = folder.run(&format!("check --format json {paths}")).json()["files"].take();
        let notes: Vec<_> =
            files.as_array().unwrap().iter().flat_map(|file| file["notes"].as_array().unwrap()).collect();
        assert_eq!((notes.len(), folder.last_value("main.c")), (1, ANY), "{notes:?}");
        notes[0]["message"].to_string()
    };
    fs::File::create(folder.0.path().join("large.c")).unwrap().set_len(33 << 20).unwrap();
    assert_holds(&note("main.c size.c"), "has more than 32 MB of .c files");
    folder.write("large.c", "");
    (0..2000).for_each(|number| folder.write(&format!("many/{number}.c"), ""));
    assert_holds(&note("main.c size.c"), "has more than 2000 .c files");
    folder.write("invar.toml", "exclude = ['many']");
    assert_eq!(folder.last_value("main.c"), (7, 7));
}

#[test]
fn the_statics_of_included_files_are_not_linked_by_name() {
    let other = "static int x = 1;\nint set(void) { x = 7; return 0; }\n";
    let own = format!("static int x;\nint set(void);\n{}", probe("(x = 2, set(), x)"));
    let (first, second) = (("test_other.c", "#include \"other.c\"\n"), ("test_own.c", "#include \"own.c\"\n"));
    let (low, high) = project(&[("other.c", other), ("own.c", &own), first, second]).last_value("own.c");
    assert!(low <= 2 && 2 <= high);
}

#[test]
fn a_file_that_includes_a_header_can_change_its_statics() {
    let header = format!("static int x;\nvoid set(void);\nstatic {}", probe("(x = 2, set(), x)"));
    let folder = project(&[("x.h", &header), ("set.c", "#include \"x.h\"\nvoid set(void) { x = 7; }\n")]);
    assert_eq!(folder.last_value("x.h"), ANY);
}

#[test]
fn a_whole_program_is_open_to_the_library_and_to_other_languages() {
    let main = "\nint main(void) { return probe(); }";
    let options = format!("#include <unistd.h>\nint optind;\n{}{main}", probe("(getopt(0, 0, \"a\"), optind)"));
    assert_eq!(Folder::with(&[("main.c", &options)]).last_value("--whole-program main.c ."), ANY);

    let flag = format!("int flag;\nint size(void);\n{}{main}", probe("size() ? flag : 0"));
    let folder = Folder::with(&[("main.c", &flag), ("size.rs", "pub fn size() -> i32 { 0 }")]);
    assert_eq!(folder.last_value("--whole-program main.c ."), ANY);
}
