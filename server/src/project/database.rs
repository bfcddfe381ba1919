//! The flags that a build recorded in `compile_commands.json` or `compile_flags.txt`.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use invar_syntax::FileError;
use serde::Deserialize;

use super::flags::{self, Flags};
use super::{Memo, survey};
use crate::files::{self, Stamp};

pub(super) const COMMANDS: &str = "compile_commands.json";
pub(super) const FLAGS: &str = "compile_flags.txt";

const MAX_BYTES: u64 = 1 << 30;

type Loaded = Result<Arc<Database>, String>;

#[derive(Default)]
pub(super) struct Databases(Memo<(Stamp, Loaded)>);

enum Database {
    /// By the absolute path of the source.
    Commands(BTreeMap<PathBuf, Command>),
    Flags(Box<Flags>),
}

#[derive(Deserialize)]
struct Command {
    directory: PathBuf,
    file: PathBuf,
    arguments: Option<Vec<String>>,
    command: Option<String>,
}

impl Databases {
    /// The flags from the nearest database that has any. An error names the file and what is wrong with it.
    pub(super) fn flags_for(&self, source: &Path) -> Result<Option<Flags>, String> {
        for folder in source.ancestors().skip(1) {
            for path in [folder.join(COMMANDS), folder.join("build").join(COMMANDS), folder.join(FLAGS)] {
                if let Some(flags) = self.load(&path).transpose()?.and_then(|database| database.flags_for(source)) {
                    return Ok(Some(flags));
                }
            }
        }
        Ok(None)
    }

    fn load(&self, path: &Path) -> Option<Loaded> {
        let stamp = Stamp::of(path)?;
        self.0.0.remove_if(path, |_, cell| cell.get().is_some_and(|(old, _)| *old != stamp));
        let ignored = |reason| format!("{} is ignored: {reason}", path.display());
        Some(self.0.get(path, || (stamp, Database::read(path).map(Arc::new).map_err(ignored))).1)
    }
}

impl Database {
    fn read(path: &Path) -> Result<Self, String> {
        let bytes = files::read_bytes(path, MAX_BYTES).map_err(|error: FileError| files::describe(&error))?;
        let text = files::for_frontend(&files::decode(&bytes).text, files::Dialect::Other);
        let folder = path.parent().unwrap_or(path);
        if path.ends_with(FLAGS) {
            let lines: Vec<_> = text.lines().map(str::trim).map(String::from).collect();
            return Ok(Self::Flags(Flags::parse("cc", &lines, folder).exact_if(true).into()));
        }
        let mut by_source = BTreeMap::new();
        for mut command in serde_json::from_str::<Vec<Command>>(&text).map_err(|error| error.to_string())? {
            command.directory = folder.join(&command.directory);
            by_source.entry(files::absolute(&command.directory.join(&command.file))).or_insert(command);
        }
        Ok(Self::Commands(by_source))
    }

    fn flags_for(&self, source: &Path) -> Option<Flags> {
        let commands = match self {
            Self::Flags(flags) => return Some((**flags).clone()),
            Self::Commands(commands) => commands,
        };
        // The flags of a project that has moved name folders that are gone.
        if let Some(command) = commands.get(source).or_else(|| commands.get(&files::identity(source))) {
            return Some(command.flags().exact_if(command.directory.is_dir()));
        }
        // A header or a new file borrows the flags of the source that is most like it.
        let likeness = |other: &Path| {
            let is_c = other.extension().is_some_and(|extension| extension == "c");
            (is_c, other.file_stem() == source.file_stem(), Reverse(survey::distance(source, other)))
        };
        commands.iter().min_by_key(|(other, _)| Reverse(likeness(other))).map(|(_, command)| command.flags())
    }
}

impl Command {
    fn flags(&self) -> Flags {
        let split = || flags::split(self.command.as_deref().unwrap_or_default());
        let words = self.arguments.clone().unwrap_or_else(split);
        let is_launcher = |word: &String| ["ccache", "sccache", "distcc"].contains(&flags::program_name(word).as_str());
        match &words[words.iter().take_while(|word| is_launcher(word)).count()..] {
            [compiler, arguments @ ..] => Flags::parse(compiler, arguments, &self.directory),
            [] => Flags::default(),
        }
    }
}
