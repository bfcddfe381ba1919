//! `cannot panic`: its hint and switch, its JSON, and the comment that forbids panics.

use serde_json::{Value, json};

use super::*;

const PROGRAM: &str = "\
pub fn inner(value: Option<u8>) -> u8 {
    value.unwrap()
}
pub fn middle(value: Option<u8>) -> u8 {
    inner(value) / 2
}
// invar: no-panic
/// A comment or an attribute may stand between.
#[inline]
pub fn outer(value: Option<u8>, bytes: &[u8], at: usize) -> u8 {
    let first = middle(value);
    let second = bytes[at];
    let third = bytes[at / 2]; // invar: ignore[index]
    first ^ second ^ third ^ elsewhere()
}
// invar: no-panic
pub fn safe(day: usize, hours: &[bool; 7]) -> bool {
    hours[day % 7]
}
pub fn unmarked(bytes: &[u8], at: usize) -> u8 {
    bytes[at]
}
pub fn apply(change: impl Fn(u8) -> u8) -> u8 {
    change(1)
}
pub fn trivial(flag: bool) -> bool {
    !flag
}
";

fn claims(folder: &Folder) -> Vec<(u64, String)> {
    let report = folder.run("show --format json a.rs").json();
    let hint = |hint: &Value| (hint["line"].as_u64().unwrap(), hint["label"].as_str().unwrap().to_owned());
    report["hints"].as_array().unwrap().iter().map(hint).filter(|(_, label)| label.contains("panic")).collect()
}

#[test]
fn the_hint_stands_where_it_is_news_and_has_a_switch() {
    let folder = Folder::with(&[("a.rs", PROGRAM)]);
    assert_eq!(claims(&folder), [(17, "cannot panic".into()), (23, "cannot panic, unless change's code does".into())]);
    folder.write("invar.toml", "hints.panics = false\n");
    assert_eq!(claims(&folder), []);
}

#[test]
fn json_has_the_calls_that_lead_to_each_site() {
    let folder = Folder::with(&[("a.rs", PROGRAM), ("a.c", CLEAN)]);
    let files = folder.run("check --format json a.c a.rs").json()["files"].take();
    assert_eq!(files[0]["functions"][0].get("panics"), None);
    let functions = &files[1]["functions"];
    assert_eq!(functions, &folder.run("show --format json a.rs").json()["functions"]);
    let sites = functions[2]["panics"]["sites"].as_array().unwrap();
    let site = sites.iter().find(|site| site["function"] == "inner").unwrap();
    let calls = site["calls"].as_array().unwrap().iter().map(|call| json!([call["callee"], call["line"]]));
    assert_eq!(
        json!([site["kind"], site["line"], Vec::from_iter(calls)]),
        json!(["assertion", 2, [["middle", 11], ["inner", 5]]])
    );
    assert_eq!(functions[3]["panics"], json!({"verdict": "never", "sites": []}));
    assert_eq!(functions[5]["panics"]["unless"], json!(["change"]));
}

#[test]
fn the_hover_has_them_too() {
    let page = Folder::with(&[("a.rs", PROGRAM)]).run("show --format html a.rs").stdout;
    assert_holds(&page, "May panic");
    assert_holds(&page, "(line 2), through ");
}

#[test]
fn a_comment_makes_each_way_to_panic_a_warning() {
    let folder = Folder::with(&[("a.rs", PROGRAM)]);
    let findings = folder.findings("a.rs");
    assert_eq!(findings, ["a.rs:11 precondition unknown", "a.rs:12 index unknown", "a.rs:14 assertion unknown"]);
    let call = folder.run("check --format json a.rs").json()["files"][0]["checks"][0].take();
    assert_eq!(call["message"], "`outer` must not panic, but this call of `middle` may: `value.unwrap()` may panic");
    assert_eq!(Vec::from_iter(call["related"].as_array().unwrap().iter().map(|link| &link["line"])), [5, 2]);
}

#[test]
fn the_claim_and_the_path_cross_files() {
    let folder = Folder::with(&[
        ("Cargo.toml", "[package]\nname = 'a'\nedition = '2021'\n"),
        (
            "src/lib.rs",
            "pub mod parts;\nmod guards;\npub fn safe(x: u8) -> u8 { parts::next(x / 2) }\npub fn open(x: u8) -> u8 { parts::next(x) }\n",
        ),
        ("src/parts.rs", "pub struct Guard;\npub fn next(x: u8) -> u8 { x + 1 }\npub fn release(_: Guard) {}\n"),
        ("src/guards.rs", "impl Drop for crate::parts::Guard { fn drop(&mut self) { panic!() } }\n"),
    ]);
    let panics = |file, index: usize| {
        folder.run(&format!("show --format json {file}")).json()["functions"][index]["panics"].take()
    };
    assert_eq!(panics("src/lib.rs", 0)["verdict"], "never");
    let site = &panics("src/lib.rs", 1)["sites"][0];
    assert_eq!(json!([site["function"], site["line"], site["calls"][0]["line"]]), json!(["next", 2, 4]));
    assert!(site["path"].as_str().unwrap().ends_with("parts.rs"), "{site}");
    assert_holds(&folder.run("show --format html src/lib.rs").stdout, "parts.rs:2");
    assert_eq!(panics("src/parts.rs", 1)["verdict"], "possible");
}
