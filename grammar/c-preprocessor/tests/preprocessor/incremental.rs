//! An update reads little, keeps what is unchanged, and gives what a fresh run would.

use std::path::Path;
use std::sync::Arc;

use invar_c_preprocessor::{Options, Preprocessed, Preprocessor};
use invar_tests::random::{Random, seeds};

use crate::programs::{edit, junk};
use crate::support::{MAIN, Memory, own_text, preprocessor};

const FILE: &str = "#include \"one.h\"\n#define A 1\n#define F(x) (x + B)\n#define OPEN F(\n#define END ; }\n\
    int first(int a) {\n    return F(a);\n}\n#if A\nint line = __LINE__;\n#else\nint other;\n#endif\n\
    int old(a) int a; {\n    return OPEN A) END\nstruct s { int a; } last = { __COUNTER__ };\n";

const ONE: &str = "#ifndef ONE\n#define ONE\n#define B 3\nint one = B;\n#endif\n";

fn renewed(old: &Preprocessed, new: &Preprocessed) -> Vec<&'static str> {
    let is_new = |item| !old.items.iter().any(|placed| Arc::ptr_eq(&placed.item, item));
    new.items.iter().filter(|placed| is_new(&placed.item)).map(|placed| placed.item.tokens[1].text()).collect()
}

#[test]
fn only_the_items_that_change_are_renewed() {
    let edits: [(&str, &str, &[&str]); 5] = [
        ("F(a);", "F(a) + 1;", &["first"]),
        ("int first", "/* moved */ int first", &[]),
        ("int first", "\nint first", &["line"]),
        ("A 1", "A 2", &["old"]),
        ("x + B", "x - B", &["first", "old"]),
    ];
    for (from, to, expected) in edits {
        let mut preprocessor = preprocessor(Memory::with(&[("one.h", ONE)]));
        let old = preprocessor.update(FILE.into());
        assert_eq!(renewed(&old, &preprocessor.update(FILE.replace(from, to).into())), expected, "{to}");
    }
}

#[test]
fn a_keystroke_reads_little_of_a_long_file() {
    let function = |index| format!("#define N{index} {index}\nint f{index}(void) {{\n    return (N{index} + 0);\n}}\n");
    let text: String = (0..2000).map(function).collect();
    let mut preprocessor = preprocessor(Memory::with(&[]));
    for (from, to, most) in
        [("N900 + 0", "N900 + 1", 100), ("(N900 + 0);", "{ (N900 +", 200), ("N900 900", "N900 9", 2000)]
    {
        preprocessor.update(text.as_str().into());
        preprocessor.update(text.replace(from, to).into());
        assert!((1..most).contains(&preprocessor.bytes_read()), "{to}: {}", preprocessor.bytes_read());
    }
}

#[test]
fn unread_functions_follow_the_edits_around_them() {
    let text = "int a;\n#define ON 0\n#if ON\nint f(void) { return 1; }\n#endif\n/* int g(void) { } */\n";
    let mut incremental = preprocessor(Memory::with(&[]));
    for (from, to, notes, swallowed) in
        [("", "", 1, 0), ("int a", "int ab", 1, 0), ("ON 0", "ON 1", 0, 0), ("*/", "", 1, 1), ("#endif", "", 1, 1)]
    {
        let (text, mut fresh) = (Arc::<str>::from(text.replacen(from, to, 1)), preprocessor(Memory::with(&[])));
        let result = incremental.update(text.clone());
        assert_eq!(result, fresh.update(text));
        assert_eq!(incremental.swallowed_functions(), fresh.swallowed_functions());
        assert_eq!((result.notes.len(), fresh.swallowed_functions().len()), (notes, swallowed), "{from}");
    }
}

#[test]
fn a_header_that_changes_or_appears_is_read_again() {
    let files = Memory::with(&[]);
    let mut preprocessor = preprocessor(files.clone());
    let text: Arc<str> = "#include \"one.h\"\nint a = B;\nint kept;".into();
    let mut last = preprocessor.update(text.clone());
    for value in ["1", "2"] {
        files.write("one.h", &format!("#define B {value}"));
        preprocessor.files_changed();
        let result = preprocessor.update(text.clone());
        assert_eq!(own_text(&result), format!("int a = {value} ; int kept ;"));
        assert_eq!(renewed(&last, &result), ["a"]);
        last = result;
    }
}

#[test]
fn an_edit_in_a_header_reads_only_what_depends_on_it() {
    let files = Memory::with(&[("one.h", "#define B 1")]);
    let mut preprocessor = preprocessor(files.clone());
    let text: Arc<str> = format!("#include \"one.h\"\n{}int a = B;\n", "int kept;\n".repeat(1000)).into();
    preprocessor.update(text.clone());
    files.write("one.h", "#define B 2");
    preprocessor.files_changed();
    assert!(own_text(&preprocessor.update(text)).ends_with("int a = 2 ;"));
    assert!(preprocessor.bytes_read() < 50, "{}", preprocessor.bytes_read());
}

#[test]
fn any_edits_give_what_a_fresh_run_gives() {
    for seed in seeds(40) {
        let mut random = Random::new(seed);
        let files = Memory::with(&[("one.h", ONE), ("two.h", &junk(&mut random, 8))]);
        let forced_includes = if seed % 3 == 0 { vec!["two.h".into()] } else { Vec::new() };
        let options = Options { forced_includes, ..Options::default() };
        let start = || Preprocessor::new(Path::new(MAIN), &options, files.clone());
        let mut incremental = start();
        let mut text = if seed % 4 == 0 { junk(&mut random, 80) } else { FILE.repeat(2) };
        for step in 0..30 {
            let edited = if random.below(8) == 0 { text.clone() } else { edit(&mut random, &text) };
            if random.below(4) == 0 {
                let name = random.pick(&["one.h", "one.h", "two.h", "none.h"]);
                if random.below(5) == 0 {
                    files.remove(name)
                } else {
                    files.write(name, &edit(&mut random, ONE))
                }
                incremental.files_changed();
            }
            let result = incremental.update(edited.as_str().into());
            let fresh = start().update(edited.as_str().into());
            assert!(result == fresh, "seed {seed}, step {step}: {edited:?}");
            for placed in result.items.iter().filter(|placed| placed.item.header.is_none()) {
                assert!(
                    placed
                        .item
                        .tokens
                        .iter()
                        .all(|token| edited.get(token.span.shifted(placed.base).range()).is_some())
                );
            }
            assert!(result.notes.iter().all(|note| edited.get(note.span.range()).is_some()));
            if random.below(3) > 0 {
                text = edited;
            }
        }
    }
}
