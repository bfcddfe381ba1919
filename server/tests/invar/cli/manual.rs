use super::*;
use crate::command::repository;

#[test]
fn generated_pages_are_current() {
    for (page, arguments) in [("docs/checks.md", "explain --markdown"), ("docs/invar.schema.json", "schema")] {
        let committed = fs::read_to_string(repository().join(page)).unwrap().replace('\r', "");
        assert!(committed == Folder::with(&[]).run(arguments).stdout, "run `cargo run -- {arguments} > {page}`");
    }
}

/// A comment `// KIND: VERDICT` holds, and nothing else of that kind is reported.
#[test]
fn every_example_gets_the_verdict_that_it_claims() {
    let manual = Folder::with(&[]).run("explain --markdown").stdout;
    let mut wrong = Vec::new();
    for section in manual.split("\n## ").skip(2) {
        let kind = section.lines().next().unwrap();
        let examples: Vec<_> = section.split("```c\n").skip(1).map(|rest| rest.split_once("```").unwrap().0).collect();
        assert_eq!(examples.len(), 2, "{kind}");
        for (example, is_faulty) in examples.into_iter().zip([true, false]) {
            let folder = Folder::with(&[("a.c", example), ("invar.toml", &format!("checks.{kind} = 'warning'"))]);
            let all = folder.findings("--all");
            let mut claims = (1..).zip(example.lines()).filter_map(|(number, line)| {
                Some(format!("a.c:{number} {}", line.split_once("// ")?.1.replace(':', "")))
            });
            if !claims.all(|claim| all.contains(&claim)) || folder.run("check").status != i32::from(is_faulty) {
                wrong.push(format!("{example}{all:?}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn every_setting_and_flag_is_documented() {
    let folder = Folder::with(&[]);
    let page = |name: &str| fs::read_to_string(repository().join("docs").join(name)).unwrap();
    for key in folder.run("schema").json()["properties"].as_object().unwrap().keys() {
        assert_holds(&page("configuration.md"), &format!("`{key}"));
    }
    let help = folder.run("show --help").stdout + &folder.run("check --help").stdout;
    for flag in help.lines().filter_map(|line| line.split_whitespace().take(2).find(|word| word.starts_with("--"))) {
        assert_holds(&page("command-line.md"), flag.trim_end_matches([',', '.']));
    }
}

#[test]
fn explanations_and_completions_name_the_checks() {
    let folder = Folder::with(&[]);
    assert_holds(&folder.run("explain").stdout, "division       An integer divisor is zero.");
    assert_holds(&folder.run("explain shift").stdout, "\n    unsigned long long bit(");
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert_holds(&folder.run(&format!("completions {shell}")).stdout, "write-baseline");
    }
}
