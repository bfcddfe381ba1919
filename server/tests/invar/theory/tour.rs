//! docs/theory.md shows what the commands in it print. `UPDATE=1` writes their output into the page.

use std::fs;

use crate::command::{invar, repository};

const OPENING: &str = "```console\n$ invar ";

#[test]
fn the_tour_shows_what_its_commands_print() {
    let path = repository().join("docs/theory.md");
    let page = fs::read_to_string(&path).unwrap().replace('\r', "");
    let mut parts = page.split(OPENING);
    let mut current = parts.next().unwrap().to_owned();
    for part in parts {
        let ((command, _), (_, prose)) = (part.split_once('\n').unwrap(), part.split_once("```\n").unwrap());
        let outcome = invar(&repository(), &command.split(' ').collect::<Vec<_>>());
        assert!(outcome.status < 2, "{command}: {}", outcome.stderr);
        // The page explains the notation itself, so it leaves out the legend that follows an empty line.
        let listing = outcome.stdout.split("\n\n").next().unwrap().trim_end();
        current += &format!("{OPENING}{command}\n{listing}\n```\n{prose}");
    }
    assert!(current.matches(OPENING).count() >= 8);
    if std::env::var_os("UPDATE").is_some() {
        return fs::write(path, current).unwrap();
    }
    let difference = page.lines().zip(current.lines()).find(|(shown, printed)| shown != printed);
    assert!(
        page == current,
        "docs/theory.md is out of date; `UPDATE=1` rewrites it. Shown and printed: {difference:#?}"
    );
}
