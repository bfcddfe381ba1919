//! The log, of the server and of the commands.

use std::fs::{self, File};

use super::*;

/// Standard error after a session with one edit in a file called `name`.
fn log_of_session(arguments: &[&str], setting: &str, name: &str) -> String {
    let log = tempfile::NamedTempFile::new().unwrap();
    let mut editor = Editor::started(|command| {
        command.args(arguments).env("INVAR_LOG", setting).stderr(File::create(log.path()).unwrap());
    });
    editor.client.initialize(Client::introduction(editor.folder.path())).unwrap();
    editor.write("compile_flags.txt", "-DSIZE=4\n");
    editor.open(name, ONE_TOO_FAR);
    editor.edit(name, (3, 23), (3, 24), "");
    assert_eq!(editor.findings(name), []);
    assert!(editor.client.shut_down().unwrap().success());
    fs::read_to_string(log.path()).unwrap()
}

#[test]
fn the_log_is_off_until_a_flag_or_the_variable_asks_for_it() {
    assert_eq!(log_of_session(&["lsp"], "", "a.c"), "");
    for (arguments, setting) in [("-v lsp", ""), ("lsp --stdio -v", "off"), ("--stdio --verbose", ""), ("lsp", "info")]
    {
        let log = log_of_session(&arguments.split(' ').collect::<Vec<_>>(), setting, "a.c");
        assert!(log.contains(env!("CARGO_PKG_VERSION")) && log.contains("opened") && log.contains("a.c"), "{log}");
        assert!(!log.contains("DEBUG"), "{log}");
    }
    assert!(log_of_session(&["-vv", "--stdio"], "", "a.c").contains("edited"));
}

#[test]
fn the_log_names_the_project_and_its_flags() {
    let log = log_of_session(&["lsp", "-v"], "", "a.c");
    assert!(log.contains("flags: cc -DSIZE=4") && log.lines().any(|it| it.contains("loaded project=")), "{log}");
}

#[test]
fn the_variable_can_choose_a_part() {
    let log = log_of_session(&["lsp"], "invar_ls::lsp=debug", "a.c");
    assert!(log.contains("edited") && log.lines().all(|line| line.contains("invar_ls::lsp")), "{log}");
}

#[test]
fn a_bad_value_is_explained_and_the_work_goes_on() {
    for (setting, culprit) in [("loud", "`loud`"), ("invar_engine=loud", "`loud`"), ("info,engine=debug", "`engine`")] {
        let log = log_of_session(&["lsp"], setting, "a.c");
        assert!(log.starts_with("warning: INVAR_LOG is ignored") && log.contains(culprit), "{log}");
        assert_eq!(log.lines().count(), 1);
    }
}

#[test]
#[cfg(unix)]
fn a_name_cannot_steer_the_terminal_or_forge_a_line() {
    let log = log_of_session(&["lsp", "-vvv"], "", "a\x1b[2J\nforged\u{202e}.c");
    assert!(log.contains("forged") && !log.contains(['\x1b', '\u{202e}']) && !log.contains("\nforged"), "{log}");
}

#[test]
fn a_command_prints_the_same_with_a_log() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.c"), ONE_TOO_FAR).unwrap();
    let run = |line: &str| crate::command::invar(folder.path(), &line.split(' ').collect::<Vec<_>>());
    let quiet = run("check --format json");
    for line in ["-vv check --format json", "check --format json -vv"] {
        let logged = run(line);
        assert_eq!((logged.status, &logged.stdout), (quiet.status, &quiet.stdout));
        assert!(logged.stderr.contains("INFO") && !quiet.stderr.contains("INFO"), "{}", logged.stderr);
    }
    assert_eq!(["-v", "--stdio check"].map(|line| run(line).status), [2, 2]);
}
