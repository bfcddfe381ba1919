//! The front end alone: what an edit redoes, what is reported, and where sites stand.

use std::path::Path;
use std::sync::{Arc, Mutex};

use invar_c::{CFrontend, Options, is_library_function};
use invar_ir::{Callee, Datum, Linkage, Role, Stmt};
use invar_syntax::{FileError, Files, Frontend, ProblemKind, Unit};

/// The one header, `/project/a.h`.
struct Header(Mutex<Arc<str>>);

impl Files for Header {
    fn read(&self, path: &Path) -> Result<Arc<str>, FileError> {
        if path.ends_with("project/a.h") { Ok(self.0.lock().unwrap().clone()) } else { Err(FileError::Missing) }
    }
}

fn frontend(header: &str, options: Options) -> (CFrontend, Arc<Header>) {
    let header = Arc::new(Header(Mutex::new(header.into())));
    (CFrontend::new(Path::new("/project/a.c"), options, header.clone()), header)
}

fn verified(unit: Unit) -> Unit {
    for (function, source) in unit.module.functions.iter().zip(&unit.sources) {
        invar_ir::verify(function, &source.map).unwrap();
    }
    unit
}

fn lower(text: &str) -> Unit {
    verified(frontend("", Options::default()).0.update(text.into()))
}

fn names(unit: &Unit) -> Vec<&str> {
    unit.module.functions.iter().map(|function| &*function.name).collect()
}

const PROGRAM: &str = "\
#define LIMIT 8
typedef unsigned char small;
struct point { int x, y; };
enum { FIRST = 1 };
int table[16] = {1, 2};

int uses_macro(unsigned x) { return x % LIMIT; }
int uses_type(small s) { return s + 1; }
int uses_record(struct point *p) { return p->y; }
int uses_enumerator(void) { return FIRST; }
int uses_table(int i) { return table[i]; }
int callee(int x) { return x > 4; }
int caller(void) { return callee(1); }
";

/// How many functions are lowered when `old` becomes `new`, and those whose IR is a new one.
fn redone(old: &str, new: &str) -> (usize, Vec<String>) {
    assert!(PROGRAM.contains(old));
    let (mut frontend, _) = frontend("", Options::default());
    let edited = PROGRAM.replace(old, new);
    let (before, after) = (frontend.update(PROGRAM.into()), frontend.update(edited.as_str().into()));
    assert_eq!(after, lower(&edited));
    let is_new = |function: &&Arc<_>| !before.module.functions.iter().any(|old| Arc::ptr_eq(old, function));
    let changed = after.module.functions.iter().filter(is_new).map(|function| function.name.to_string());
    (frontend.functions_lowered(), changed.collect())
}

fn only(name: &str) -> (usize, Vec<String>) {
    (1, vec![name.into()])
}

#[test]
fn an_edit_in_a_body_lowers_that_function() {
    assert_eq!(redone("x > 4", "x > 5"), only("callee"));
    assert_eq!(redone("x > 4;", "x > (4"), only("callee"));
}

#[test]
fn comments_and_moves_keep_the_ir() {
    assert_eq!(redone("int table", "/* why */\nint table"), (0, vec![]));
    assert_eq!(redone("x > 4", "x /* why */ > 4"), (1, vec![]));
    let line = "int uses_macro(unsigned x) { return x % LIMIT; }\n";
    let rest = PROGRAM.split_once(line).unwrap().1;
    assert_eq!(redone(&format!("{line}{rest}"), &format!("{rest}{line}")), (0, vec![]));
}

#[test]
fn a_declaration_redoes_its_users_only() {
    assert_eq!(redone("LIMIT 8", "LIMIT 9"), only("uses_macro"));
    assert_eq!(redone("unsigned char", "unsigned short"), only("uses_type"));
    assert_eq!(redone("int x, y;", "long x, y;"), only("uses_record"));
    assert_eq!(redone("FIRST = 1", "FIRST = 2"), only("uses_enumerator"));
    assert_eq!(redone("table[16]", "table[17]"), only("uses_table"));
    assert_eq!(redone("{1, 2}", "{1, 3}"), (0, vec![]));
    assert_eq!(redone("callee(int x)", "callee(long x)"), (2, vec!["callee".into(), "caller".into()]));
    assert_eq!(redone("int caller(", "int added(void) { return 0; }\nint caller("), only("added"));
}

#[test]
fn a_later_definition_replaces_the_library_model() {
    let text = "int abs(int);\nint f(int x) { return abs(x); }\n";
    let defined = format!("{text}int abs(int x) {{ return -1; }}\n");
    let (mut frontend, _) = frontend("", Options::default());
    let calls = |unit: &Unit| unit.module.functions[0].to_string().contains("call abs");
    assert!(!calls(&frontend.update(text.into())));
    assert!(calls(&frontend.update(defined.into())));
}

#[test]
fn functions_in_headers_are_lowered_only_if_they_can_run() {
    let header = "static int unused(void) { return 0; }\nstatic int inner(void) { return 1; }\n\
                  static inline int outer(void) { return inner(); }\nstatic int listed(void) { return 2; }\n\
                  int exported(void) { return 3; }\n";
    let (mut frontend, files) = frontend(header, Options::default());
    assert_eq!(names(&frontend.update("#include \"a.h\"\nint f(void) { return 0; }".into())), ["exported", "f"]);
    let text = "#include \"a.h\"\nint (*pointer)(void) = listed;\nint f(void) { return outer(); }";
    assert_eq!(names(&frontend.update(text.into())), ["inner", "outer", "listed", "exported", "f"]);
    assert_eq!(frontend.functions_lowered(), 4);

    *files.0.lock().unwrap() = header.replace("return 1", "return 7").into();
    frontend.files_changed();
    frontend.update(text.into());
    assert_eq!(frontend.functions_lowered(), 1);
}

#[test]
fn every_prefix_of_a_program_lowers_as_it_would_afresh() {
    let text = format!(
        "{PROGRAM}void f(int n) {{ switch (n) {{ case 1: for (;;) {{ static int s[] = {{1}}; goto out; }} }} out:; }}"
    );
    let (mut frontend, _) = frontend("", Options::default());
    for end in 0..=text.len() {
        assert_eq!(frontend.update(text[..end].into()), lower(&text[..end]), "after {:?}", &text[..end]);
    }
}

#[test]
fn a_problem_has_a_kind_and_a_reason() {
    let problem = |body: &str| {
        let unit = lower(&format!("struct s {{ int a; }};\nint f(struct s *p) {{\n    {body}\n}}\n"));
        unit.sources[0].problem.as_ref().map(|problem| (problem.kind, problem.reason.to_string()))
    };
    let not_understood = |reason: &str| Some((ProblemKind::NotUnderstood, reason.into()));
    assert_eq!(problem("return p->a;"), None);
    assert_eq!(problem("return LIMIT;"), not_understood("`LIMIT` is not declared"));
    assert_eq!(problem("handle_t h;"), not_understood("`handle_t` is not declared"));
    assert_eq!(problem("return p->b;"), not_understood("the member `b` is not declared"));
    assert_eq!(problem("return LIMIT +;"), Some((ProblemKind::Syntax, "it has a syntax error".into())));
    assert_eq!(
        problem("int g(void) { return 1; }"),
        Some((ProblemKind::Skipped, "it defines a nested function".into()))
    );
}

#[test]
fn globals_have_their_linkage_and_contents() {
    let text = "extern int outside[]; int tentative; static const short table[3] = {1, 258};\n\
                static int f(void) { static int calls = 1; return calls; }\nint (*hook)(void) = f;\n";
    let module = lower(text).module;
    let global =
        |name: &str| (module.globals[name].linkage, module.globals[name].bytes, module.globals[name].contents.clone());
    assert_eq!(global("outside"), (Linkage::Shared, None, None));
    assert_eq!(global("tentative"), (Linkage::Shared, Some(4), Some(vec![])));
    assert_eq!(global("table"), (Linkage::Private, Some(6), Some(vec![(0, Datum::Bytes([1, 0, 2, 1].into()))])));
    assert_eq!(global("f::calls").0, Linkage::Private);
    assert_eq!(global("hook").2, Some(vec![(0, Datum::Function("f".into()))]));
    assert_eq!((module.globals["table"].constant, module.exposed), (true, vec!["f".into()]));

    let included = frontend("", Options { is_included: true, ..Options::default() }).0.update(text.into()).module;
    assert_eq!(
        (included.globals["table"].linkage, included.functions[0].linkage),
        (Linkage::Private, Linkage::Private)
    );
    assert!(["table", "f"].iter().all(|&name| included.exposed.contains(&name.into())));
}

/// The text of each site that `is_wanted`, after a `~` if a macro's body supplies it.
fn sites(text: &str, is_wanted: fn(&Role) -> bool) -> Vec<String> {
    let unit = lower(text);
    let source = &unit.sources[0];
    let spelled = |site: &invar_ir::Site| {
        format!("{}{}", if site.expanded { "~" } else { "" }, &text[site.span.shifted(source.base).range()])
    };
    source.map.sites.iter().filter(|site| is_wanted(&site.role)).map(spelled).collect()
}

#[test]
fn a_site_in_a_macro_stands_at_the_argument_or_at_the_use() {
    let text = "#define SHARE(x) ((x) / parts)\nint f(int total, int parts) { return SHARE(total); }";
    assert_eq!(
        sites(text, |role| matches!(role, Role::Read { .. })),
        ["total", "~parts"].map(|it| it.replace("parts", "SHARE(total)"))
    );
    assert_eq!(sites(text, |role| matches!(role, Role::Operation { .. })), ["~SHARE(total)"]);
}

#[test]
fn a_macro_shows_the_value_of_all_that_it_expands_to() {
    let text = "#define SUM 1 + 2\nint f(int x) { return x * SUM; }";
    assert_eq!(sites(text, |role| *role == Role::Expression), ["~SUM", "~x * SUM", "~SUM", "x * SUM"]);
    let text = "#define NEXT(x) (((x) + 1))\nint f(int x) { return 2 * NEXT(x); }";
    assert_eq!(sites(text, |role| *role == Role::Expression), ["2", "~NEXT(x)", "NEXT(x)", "2 * NEXT(x)"]);
}

#[test]
fn deliberate_constants_are_no_conditions() {
    let text = "#define IS_ODD(x) ((x) & 1)\n#define DEBUG 0\nvoid f(int x) {\n  while (1) { do {} while (0); \
                if (IS_ODD(x)) {} if (DEBUG && x) {} if (x > sizeof x) {} if (x > DEBUG) break; }\n}";
    assert_eq!(sites(text, |role| *role == Role::Condition), ["x > DEBUG"]);
}

#[test]
fn only_whole_statements_can_be_faded() {
    let text = "#define BOTH x++; x--\nvoid f(int x) {\n  BOTH;\n  goto inside;\n  if (x) { inside: x = 1; }\n}";
    assert_eq!(sites(text, |role| *role == Role::Statement), ["goto inside;", "x = 1;"]);
}

#[test]
fn work_that_grows_faster_than_the_text_has_a_limit() {
    let program = |count: usize| {
        let jumps: String = (0..count).map(|n| format!("if (x == {n}) goto l{n};")).collect();
        let block: String = (0..count).map(|n| format!("int v{n}; l{n}:;")).collect();
        format!("static int g;\nvoid f(int x) {{ {jumps} {{ {block} g = 1; }} }}")
    };
    assert_eq!(lower(&program(100)).sources[0].problem, None);
    let unit = lower(&program(1500));
    assert!(unit.sources[0].problem.as_ref().is_some_and(|problem| problem.reason.contains("64 steps")));
    assert_eq!(unit.module.exposed, ["f".into(), "g".into()]);
}

/// The functions that the unit calls by name.
fn callees(unit: &Unit) -> Vec<&str> {
    let blocks = unit.module.functions.iter().flat_map(|function| &function.blocks);
    let calls = blocks.flat_map(|block| &block.stmts).filter_map(|stmt| match stmt {
        Stmt::Call(invar_ir::Call { callee: Callee::Named(name), .. }) => Some(&**name),
        _ => None,
    });
    calls.collect()
}

#[test]
fn a_function_of_the_project_replaces_the_model() {
    let text = "#include <string.h>\n#include <stdlib.h>\n\
                size_t plain(char *s) { return strlen(s); }\n\
                size_t built_in(char *s) { return __builtin_strlen(s); }\n\
                char *copy(char *s) { return strdup(s); }\n\
                int others(int x) { return abs(x) + __builtin_clz(x); }\n";
    let (mut edited, _) = frontend("", Options::default());
    let steps: [(&[&str], &[&str], usize); 5] = [
        (&[], &[], 4),
        (&["strlen", "clz"], &["strlen", "__builtin_strlen"], 2),
        (&["clz", "strlen"], &["strlen", "__builtin_strlen"], 0),
        (&["malloc"], &["strdup"], 3),
        (&[], &[], 1),
    ];
    for (defined, called, lowered) in steps {
        let defined: Vec<_> = defined.iter().map(|&name| name.into()).collect();
        let (mut fresh, _) = frontend("", Options::default());
        Frontend::set_project_functions(&mut fresh, &defined);
        edited.set_project_functions(&defined);
        let unit = verified(edited.update(text.into()));
        assert_eq!((callees(&unit), edited.functions_lowered()), (called.to_vec(), lowered), "{defined:?}");
        assert_eq!(unit, fresh.update(text.into()));
    }
    assert!(is_library_function("strlen") && !is_library_function("clz"));
}

#[test]
fn a_function_of_the_project_replaces_a_fortified_wrapper() {
    let wrapper = "extern inline __attribute__((gnu_inline)) char *strcpy(char *to, const char *from) {\n\
                   return __builtin___strcpy_chk(to, from, 8); }";
    let text = "#include <a.h>\nchar *(*copier)(char *, const char *) = strcpy;\nvoid f(char *s) { strcpy(s, s); }";
    let (mut frontend, _) = frontend(wrapper, Options { system_dirs: vec!["/project".into()], ..Options::default() });
    assert_eq!(names(&frontend.update(text.into())), ["strcpy", "f"]);
    frontend.set_project_functions(&["strcpy".into()]);
    let unit = frontend.update(text.into());
    assert_eq!((names(&unit), callees(&unit)), (vec!["f"], vec!["strcpy"]));
}
