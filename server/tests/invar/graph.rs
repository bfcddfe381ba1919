//! A project's graph as an editor uses it, in this process.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use invar_ls::cache::DiskCache;
use invar_ls::present::{Language, Preferences};
use invar_ls::workspace::{Host, OpenFile};
use invar_tests::random::{Random, seeds};
use tempfile::TempDir;

use crate::command::with_large_stack;
use crate::project::{FILES, random_text};

struct Editor {
    root: PathBuf,
    host: Arc<Host>,
    open: BTreeMap<&'static str, (OpenFile, Arc<str>)>,
}

impl Editor {
    fn new(project: &TempDir, cache: Option<&TempDir>) -> Self {
        let host = Host::new(Arc::default(), cache.and_then(|cache| DiskCache::at(cache.path())));
        Self { root: project.path().into(), host, open: BTreeMap::new() }
    }

    fn edit(&mut self, name: &'static str, text: Arc<str>) {
        let path = self.root.join(name);
        self.host.workspace().files.set_overlay(&path, text.clone());
        self.host.files_changed(&[&path]);
        let open = || (OpenFile::new(self.host.clone(), &path, Language::C), text.clone());
        let (file, latest) = self.open.entry(name).or_insert_with(open);
        *latest = text.clone();
        file.update(text);
    }

    fn close(&mut self, name: &str) {
        let path = self.root.join(name);
        self.open.remove(name);
        self.host.workspace().files.remove_overlay(&path);
        self.host.files_changed(&[path]);
    }

    /// `None` deletes the file.
    fn write(&self, name: &str, text: Option<&str>) {
        let path = self.root.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        match text {
            Some(text) => fs::write(&path, text).unwrap(),
            None => _ = fs::remove_file(&path),
        }
        self.host.workspace().files.invalidate(&path);
        self.host.rescan();
    }

    fn step(&self) -> bool {
        self.host.graphs().iter().any(|graph| graph.load_step())
    }

    /// All that the open files show, once it is final.
    fn shown(&mut self) -> Vec<String> {
        while self.step() || self.open.values().any(|(file, _)| file.is_stale()) {
            self.open
                .values_mut()
                .filter(|(file, _)| file.is_stale())
                .for_each(|(file, text)| file.update(text.clone()));
        }
        let of_file = |(name, (file, _)): (_, &mut (OpenFile, _))| {
            file.advance(&mut |_| false);
            assert!(file.is_complete());
            let preferences = Preferences::default();
            let mut view = file.view(&preferences);
            let values: Vec<_> = view.values().iter().map(|value| (value.span, value.number)).collect();
            let checks: Vec<_> = view.checks().iter().map(|check| (check.span, check.verdict)).collect();
            let said: Vec<_> =
                view.diagnostics().iter().map(|each| (each.message.to_string(), each.related.len())).collect();
            format!("{name}: {said:?} {checks:?} {values:?}")
        };
        let shown = self.open.iter_mut().map(of_file).collect();
        self.host.graphs().iter().for_each(|graph| graph.save());
        shown
    }
}

#[test]
fn after_any_history_open_files_show_what_a_fresh_start_does() {
    with_large_stack(|| {
        for seed in seeds(4) {
            let (project, cache) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
            let (mut random, mut editor) = (Random::new(seed), Editor::new(&project, Some(&cache)));
            editor.write("invar.toml", Some(""));
            FILES.iter().for_each(|name| editor.write(name, Some(&random_text(name, &mut random))));
            for step in 0..60 {
                act(&mut editor, &mut random);
                if random.one_in(3) {
                    let mut fresh = Editor::new(&project, None);
                    editor.open.iter().for_each(|(name, (_, text))| fresh.edit(name, text.clone()));
                    assert_eq!(editor.shown(), fresh.shown(), "seed {seed}, step {step}");
                }
            }
        }
    });
}

fn act(editor: &mut Editor, random: &mut Random) {
    let name = random.pick(&FILES);
    let text = random_text(name, random);
    match random.below(12) {
        0..=2 => editor.edit(name, text.into()),
        3 | 4 => editor.edit(name, fs::read_to_string(editor.root.join(name)).unwrap_or(text).into()),
        5 => editor.close(name),
        6 => editor.write(name, Some(&text)),
        7 => editor.write(name, None),
        8 => editor.write(name, Some(editor.open.get(name).map_or(&text, |(_, unsaved)| unsaved))),
        9 => editor.write(
            "invar.toml",
            Some(random.pick(&[
                "",
                "",
                "isolated = true",
                "define = ['x=y']",
                "exclude = ['port.c']",
                "domain = 'interval'",
            ])),
        ),
        10 => editor.open.values_mut().for_each(|(file, _)| file.drop_frontend()),
        _ => (0..random.below(5)).for_each(|_| _ = editor.step()),
    }
}

#[test]
fn a_change_makes_only_its_readers_stale_and_unsaved_text_stays_off_the_disk() {
    with_large_stack(|| {
        let (project, cache) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        let mut editor = Editor::new(&project, Some(&cache));
        let main = "int size(void);\nint cells[8];\nint last(void) { return cells[size()]; }";
        for (name, text) in [
            ("invar.toml", ""),
            ("main.c", main),
            ("size.c", "#include \"size.h\"\nint size(void) { return SIZE; }"),
            ("size.h", "#define SIZE 7"),
            ("other.c", ""),
        ] {
            editor.write(name, Some(text));
        }
        editor.edit("main.c", main.into());
        assert!(editor.shown()[0].contains("Proved"));
        let graph = editor.open["main.c"].0.graph().clone();
        let entries = || {
            let walk = ignore::WalkBuilder::new(cache.path()).sort_by_file_name(Ord::cmp).build();
            Vec::from_iter(walk.flatten().filter_map(|entry| fs::read(entry.path()).ok()))
        };
        let stored = entries();
        editor.edit("size.h", "#define SIZE 8".into());
        assert_eq!(graph.loading().total - graph.loading().done, 1);
        assert!(editor.shown()[0].contains("Violated"));
        assert!(!stored.is_empty() && entries() == stored);
        editor.close("size.h");
        assert!(editor.shown()[0].contains("Proved"));
    });
}
