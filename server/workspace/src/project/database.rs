//! The flags that a build recorded in `compile_commands.json` or `compile_flags.txt`.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::command::{self, Quoting};
use super::entries::{self, Entry, Fault};
use super::flags::Flags;
use super::{Memo, compiler, survey};
use crate::files::{self, Stamp};

pub(super) const COMMANDS: &str = "compile_commands.json";
pub(super) const FLAGS: &str = "compile_flags.txt";

const MAX_BYTES: u64 = 1 << 30;

#[derive(Default)]
pub(super) struct Databases(Memo<(Stamp, Arc<Database>)>);

#[derive(Default)]
struct Database {
    /// The words of `compile_flags.txt`.
    for_all: Option<Vec<String>>,
    /// By the absolute path of the source.
    entries: BTreeMap<PathBuf, Entry>,
    faults: Vec<Fault>,
}

impl Databases {
    /// The flags from the nearest database that has any, and what was wrong on the way to them.
    pub(super) fn flags_for(&self, source: &Path) -> (Flags, Vec<String>) {
        let mut problems = Vec::new();
        let flags = self.above(source).find_map(|(path, database)| database.flags_for(source, &path, &mut problems));
        (flags.unwrap_or_default(), problems)
    }

    /// Whether a build is recorded that does not compile this source.
    pub(super) fn omits(&self, source: &Path) -> bool {
        let mut databases = self.above(source).map(|(_, database)| database);
        let nearest = databases.find(|database| database.for_all.is_some() || !database.entries.is_empty());
        nearest.is_some_and(|database| database.for_all.is_none() && !database.lists(source))
    }

    /// The databases that may describe `source`, the nearest first.
    fn above(&self, source: &Path) -> impl Iterator<Item = (PathBuf, Arc<Database>)> {
        let places = |folder: &Path| [folder.join(COMMANDS), folder.join("build").join(COMMANDS), folder.join(FLAGS)];
        source.ancestors().skip(1).flat_map(places).filter_map(|path| self.load(&path).map(|database| (path, database)))
    }

    fn load(&self, path: &Path) -> Option<Arc<Database>> {
        let stamp = Stamp::of(path)?;
        self.0.0.remove_if(path, |_, cell| cell.get().is_some_and(|(old, _)| *old != stamp));
        Some(self.0.get(path, || (stamp, Arc::new(Database::read(path)))).1)
    }
}

impl Database {
    fn read(path: &Path) -> Self {
        let text = match files::read_bytes(path, MAX_BYTES) {
            Ok(bytes) => files::for_frontend(&files::decode(&bytes).text, files::Dialect::Other),
            Err(error) => {
                let message = format!("{} is ignored: {}", path.display(), files::describe(&error));
                return Self { faults: vec![Fault { source: None, message }], ..Self::default() };
            }
        };
        if path.ends_with(FLAGS) {
            let words = text.lines().map(str::trim).filter(|line| !line.is_empty()).map(String::from);
            return Self { for_all: Some(["cc".into()].into_iter().chain(words).collect()), ..Self::default() };
        }
        let (all, faults) = entries::read(&text, path);
        let mut entries = BTreeMap::new();
        for entry in all {
            entries.entry(entry.file.clone()).or_insert(entry);
        }
        Self { for_all: None, entries, faults }
    }

    /// `path` is the database's own.
    fn flags_for(&self, source: &Path, path: &Path, problems: &mut Vec<String>) -> Option<Flags> {
        let mut faults = self.faults.iter().filter(|fault| fault.source.as_ref().is_none_or(|own| own == source));
        if let Some(Fault { message, .. }) = faults.next() {
            problems.push(match faults.count() {
                0 => message.clone(),
                others => format!("{message}, and {others} more"),
            });
        }
        let (words, directory, quoting, place, is_own) = match &self.for_all {
            Some(words) => (Some(words.clone()), path.parent()?, Quoting::Database, path.display().to_string(), true),
            None => {
                let (entry, is_own) = self.entry_for(source)?;
                let (words, quoting) = entry.words();
                (words, &*entry.directory, quoting, format!("{}:{}", path.display(), entry.line), is_own)
            }
        };
        let Some([program, arguments @ ..]) = words.as_deref().map(compiler::without_launchers) else {
            let reason = if words.is_some() { "it names no compiler" } else { "a quote is not closed" };
            problems.push(format!("{place}: this entry's command is ignored: {reason}"));
            return Some(Flags::default());
        };
        let (arguments, problem) = command::expanded(arguments, directory, quoting);
        // The flags of a project that has moved name folders that are gone.
        let is_exact = is_own && problem.is_none() && directory.is_dir();
        problems.extend(problem.map(|problem| format!("{place}: {problem}")));
        tracing::info!(source = %source.display(), from = place, is_exact, "flags: {program} {}", arguments.join(" "));
        Some(Flags::parse(program, &arguments, directory).exact_if(is_exact))
    }

    /// A source whose entry is broken is compiled all the same.
    fn lists(&self, source: &Path) -> bool {
        self.own_entry(source).is_some() || self.faults.iter().any(|fault| fault.source.as_deref() == Some(source))
    }

    fn own_entry(&self, source: &Path) -> Option<&Entry> {
        self.entries.get(source).or_else(|| self.entries.get(&files::identity(source)))
    }

    /// A header or a new file borrows the entry of the source that is most like it.
    fn entry_for(&self, source: &Path) -> Option<(&Entry, bool)> {
        if let Some(own) = self.own_entry(source) {
            return Some((own, true));
        }
        let likeness = |other: &Path| {
            let is_c = other.extension().is_some_and(|extension| extension == "c");
            (is_c, other.file_stem() == source.file_stem(), Reverse(survey::distance(source, other)))
        };
        self.entries.values().min_by_key(|entry| Reverse(likeness(&entry.file))).map(|entry| (entry, false))
    }
}
