//! The disk cache saves work, and changes no output.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::SystemTime;

use invar_tests::random::{Random, seeds};

use super::*;
use crate::command::{command, outcome};
use crate::project::{FILES, random_text};

const CHECK: [&str; 4] = ["check", "--all", "--format", "json"];
const ALL: [&str; 3] = ["main.c", "other.c", "size.c"];

struct Cached {
    project: Folder,
    cache: TempDir,
}

impl Cached {
    fn new() -> Self {
        let main = "#include <limit.h>\nint size(void);\nint cells[LIMIT];\nint last(void) { return cells[size()]; }\n";
        Self::with(&[
            ("invar.toml", "include = ['first', 'second']"),
            ("second/limit.h", "#define LIMIT 8"),
            ("main.c", main),
            ("other.c", FAULTY),
            ("size.c", "int size(void) { return 7; }"),
        ])
    }

    fn with(files: &[(&str, &str)]) -> Self {
        Self { project: Folder::with(files), cache: tempfile::tempdir().unwrap() }
    }

    fn command(&self, cache: &Path) -> Command {
        let mut command = command(self.project.0.path());
        command.env("INVAR_CACHE_DIR", cache).args(CHECK);
        command
    }

    /// Asserts that the whole output is that of a run without a cache.
    #[track_caller]
    fn check_in(&self, cache: &Path, arguments: &[&str]) {
        let fresh = outcome(self.command(cache).args(arguments).arg("--no-cache"));
        let cached = outcome(self.command(cache).args(arguments));
        assert_eq!((cached.status, cached.stdout, cached.stderr), (fresh.status, fresh.stdout, String::new()));
    }

    /// The same, and gives the sources that were not taken from the cache.
    #[track_caller]
    fn lowered(&self, arguments: &[&str]) -> Vec<&'static str> {
        let logged = outcome(self.command(self.cache.path()).args(arguments).arg("-vv"));
        let fresh = outcome(self.command(self.cache.path()).args(arguments).arg("--no-cache"));
        assert_eq!((logged.status, logged.stdout), (fresh.status, fresh.stdout));
        let is_lowered =
            |name: &&str| logged.stderr.lines().any(|line| line.ends_with("lowered") && line.contains(name));
        ALL.into_iter().filter(is_lowered).collect()
    }

    fn entries(&self) -> Vec<PathBuf> {
        files_under(self.cache.path())
    }
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let walk = ignore::WalkBuilder::new(folder).standard_filters(false).sort_by_file_name(Ord::cmp).build();
    walk.flatten().map(ignore::DirEntry::into_path).filter(|path| path.is_file()).collect()
}

fn modified(path: &Path) -> SystemTime {
    fs::metadata(path).unwrap().modified().unwrap()
}

fn set_modified(path: &Path, time: SystemTime) {
    fs::File::options().write(true).open(path).unwrap().set_modified(time).unwrap();
}

#[test]
fn only_what_has_other_inputs_is_lowered_again() {
    let cached = Cached::new();
    let path = |name| cached.project.0.path().join(name);
    let in_project = files_under(&path(""));
    assert_eq!((cached.lowered(&[]), cached.lowered(&[])), (ALL.into(), vec![]));
    assert_eq!(files_under(&path("")), in_project);

    set_modified(&path("size.c"), SystemTime::UNIX_EPOCH);
    assert_eq!(cached.lowered(&["main.c"]), [""; 0]);
    for (name, text, lowered) in
        [("size.c", "int size(void) { return 8; }", "size.c"), ("second/limit.h", "#define LIMIT 9", "main.c")]
    {
        let time = modified(&path(name));
        cached.project.write(name, text);
        set_modified(&path(name), time);
        assert_eq!(cached.lowered(&[]), [lowered]);
    }
    cached.project.write("first/limit.h", "#define LIMIT 2");
    assert_eq!(cached.lowered(&[]), ["main.c"]);
    fs::remove_file(path("first/limit.h")).unwrap();
    assert_eq!(cached.lowered(&[]), ["main.c"]);
    assert_eq!(cached.lowered(&["-DFLAG"]), ALL);
    assert_eq!(cached.lowered(&["--domain", "interval"]), [""; 0]);

    cached.project.write("own.c", "int abs(int x) { return 0; }");
    assert_eq!((cached.lowered(&[]), cached.lowered(&[])), (ALL.into(), vec![]));
}

#[test]
fn a_run_that_finds_everything_writes_nothing() {
    let cached = Cached::new();
    let stamps = || Vec::from_iter(cached.entries().into_iter().map(|path| (modified(&path), path)));
    cached.check_in(cached.cache.path(), &[]);
    let before = stamps();
    cached.check_in(cached.cache.path(), &[]);
    assert_eq!(stamps(), before);
}

#[test]
fn a_header_that_was_missing_or_is_only_tested_for_is_noticed() {
    let cached = Cached::new();
    cached.project.write("size.c", "#if __has_include(\"big.h\")\nint size(void) { return 9; }\n#endif");
    cached.project.write("other.c", "#include \"late.h\"\nint table[LATE];\nint last(void) { return table[4]; }");
    assert_eq!(cached.lowered(&[]), ALL);
    cached.project.write("far/away/late.h", "#define LATE 4");
    assert_eq!(cached.lowered(&[]), ["other.c"]);
    cached.project.write("big.h", "");
    assert_eq!(cached.lowered(&[]), ["size.c"]);
}

#[test]
fn damaged_entries_are_ignored_and_replaced() {
    /// It gets the bytes of another entry too.
    type Damage = fn(&mut Vec<u8>, &[u8]);
    let damages: [Damage; 5] = [
        |bytes, _| bytes.clear(),
        |bytes, _| bytes.truncate(bytes.len() / 2),
        |bytes, _| *bytes.iter_mut().nth_back(20).unwrap() ^= 1,
        |bytes, _| *bytes = b"somebody else's file, which happens to be here".into(),
        |bytes, other| *bytes = other.into(),
    ];
    let cached = Cached::new();
    cached.lowered(&[]);
    for damage in damages {
        let entries = cached.entries();
        let contents: Vec<_> = entries.iter().map(|path| fs::read(path).unwrap()).collect();
        for (index, path) in entries.iter().enumerate() {
            let mut bytes = contents[index].clone();
            bytes.resize(bytes.len().max(21), 0);
            damage(&mut bytes, &contents[(index + 1) % contents.len()]);
            fs::write(path, bytes).unwrap();
        }
        cached.check_in(cached.cache.path(), &[]);
        assert_eq!(cached.lowered(&[]), [""; 0]);
    }
    for path in cached.entries() {
        fs::remove_file(&path).unwrap();
        fs::create_dir(&path).unwrap();
    }
    cached.check_in(cached.cache.path(), &[]);
    assert_eq!(cached.entries(), Vec::<PathBuf>::new());
}

#[test]
fn another_build_uses_no_entry() {
    let (cached, elsewhere) = (Cached::new(), tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap());
    cached.lowered(&[]);
    let (before, other) = (cached.entries().len(), elsewhere.path().join("invar.exe"));
    fs::hard_link(env!("CARGO_BIN_EXE_invar"), &other).unwrap();
    outcome(
        Command::new(other)
            .args(CHECK)
            .current_dir(cached.project.0.path())
            .env("INVAR_CACHE_DIR", cached.cache.path()),
    );
    assert_eq!(cached.entries().len(), 2 * before);
}

#[test]
fn a_folder_that_cannot_be_used_costs_nothing() {
    let cached = Cached::new();
    let file = cached.cache.path().join("file");
    fs::write(&file, "mine").unwrap();
    for cache in [file.clone(), file.join("below"), cached.cache.path().join("not/made/yet")] {
        cached.check_in(&cache, &[]);
    }
    assert_eq!(fs::read_to_string(file).unwrap(), "mine");
    assert!(!files_under(&cached.cache.path().join("not")).is_empty());
}

#[cfg(unix)]
#[test]
fn a_read_only_or_full_cache_is_still_read() {
    use std::os::unix::fs::PermissionsExt;
    let cached = Cached::new();
    cached.lowered(&[]);
    cached.project.write("size.c", "int size(void) { return 8; }");
    let set_mode = |mode| {
        let all = ignore::Walk::new(cached.cache.path()).flatten();
        all.for_each(|entry| fs::set_permissions(entry.path(), fs::Permissions::from_mode(mode)).unwrap());
    };
    set_mode(0o500);
    assert_eq!(cached.lowered(&[]), ["size.c"]);
    cached.check_in(cached.cache.path(), &[]);
    set_mode(0o700);

    // With no room for any file, every write fails as on a full disk.
    cached.project.write("size.c", "int size(void) { return 9; }");
    let (before, mut full) = (cached.entries(), Command::new("sh"));
    full.args(["-c", "trap '' XFSZ; ulimit -f 0; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_invar")]).args(CHECK);
    let full = outcome(full.current_dir(cached.project.0.path()).env("INVAR_CACHE_DIR", cached.cache.path()));
    assert_eq!((full.stdout, full.stderr), (cached.project.run(&CHECK.join(" ")).stdout, String::new()));
    assert_eq!((cached.entries(), cached.lowered(&[])), (before, vec!["size.c"]));
}

#[test]
fn eviction_deletes_old_entries_and_nothing_else() {
    let cached = Cached::new();
    let large = |path: PathBuf| {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::File::create(&path).unwrap().set_len(64 << 20).unwrap();
        set_modified(&path, SystemTime::UNIX_EPOCH);
        path
    };
    cached.lowered(&[]);
    let entry = cached.entries().remove(0);
    fs::remove_file(&entry).unwrap();
    let name = format!("{:032x}.invar", 1);
    let old = large(entry.with_file_name(&name));
    let beside = ["notes.txt", "1.invar", &format!("{name}.bak"), &format!("{:032x}.invar/{name}", 2)]
        .map(|name| entry.with_file_name(name));
    let foreign: Vec<_> = beside.into_iter().chain([cached.cache.path().join(name)]).map(large).collect();
    cached.check_in(cached.cache.path(), &[]);
    assert!(entry.exists() && !old.exists() && foreign.iter().all(|path| path.exists()));
}

#[test]
fn processes_share_a_cache() {
    let cached = Cached::new();
    let start = |_| cached.command(cached.cache.path()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let expected = cached.project.run(&CHECK.join(" ")).stdout;
    for child in Vec::from_iter((0..6).map(start)) {
        let output = child.wait_with_output().unwrap();
        assert_eq!((String::from_utf8(output.stdout).unwrap(), output.stderr), (expected.clone(), vec![]));
    }
    assert_eq!(cached.lowered(&[]), [""; 0]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_cache_is_in_the_users_folder_unless_it_is_switched_off() {
    let cached = Cached::new();
    let home = cached.cache.path();
    let run = |xdg: &Path, arguments: &[&str]| {
        outcome(
            cached
                .command(home)
                .env_remove("INVAR_CACHE_DIR")
                .env("HOME", home)
                .env("XDG_CACHE_HOME", xdg)
                .args(arguments),
        );
    };
    run(Path::new(""), &["--no-cache"]);
    outcome(cached.command(Path::new("")).env("HOME", home).env_remove("XDG_CACHE_HOME"));
    assert_eq!(cached.entries(), Vec::<PathBuf>::new());
    run(Path::new("relative"), &[]);
    assert!(home.join(".cache/invar").is_dir() && !cached.project.0.path().join("relative").exists());
    run(&home.join("xdg"), &[]);
    assert!(home.join("xdg/invar").is_dir());
}

#[test]
fn after_random_edits_any_run_equals_a_fresh_one() {
    for seed in seeds(3) {
        let (mut random, cached) = (Random::new(seed), Cached::with(&[("invar.toml", "")]));
        FILES.iter().for_each(|name| cached.project.write(name, random_text(name, &mut random)));
        for step in 0..10 {
            let name = random.pick(&FILES);
            match name != FILES[0] && random.one_in(6) {
                true => _ = fs::remove_file(cached.project.0.path().join(name)),
                false => cached.project.write(name, random_text(name, &mut random)),
            }
            let mode = random.pick(&[&[][..], &[], &[], &[FILES[0]], &["--isolated"], &["--whole-program"]]);
            let fresh = outcome(cached.command(cached.cache.path()).args(mode).args(["--no-cache", "--jobs", "1"]));
            let jobs = random.pick(&["1", "2", "5"]);
            let warm = outcome(cached.command(cached.cache.path()).args(mode).args(["--jobs", jobs]));
            assert_eq!((warm.stdout, warm.stderr), (fresh.stdout, fresh.stderr), "seed {seed}, step {step}");
        }
    }
}
