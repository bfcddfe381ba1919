//! The entries of `compile_commands.json`. They are read one by one, so that a broken one costs no other.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::command::{self, Quoting};
use crate::files;

#[derive(Deserialize)]
#[serde(expecting = "an entry with `directory`, `file` and a command")]
pub(super) struct Entry {
    pub directory: PathBuf,
    pub file: PathBuf,
    arguments: Option<Vec<String>>,
    command: Option<String>,
    /// Where it starts.
    #[serde(skip)]
    pub line: usize,
    /// Its directory as it is written, which tells the system that recorded it.
    #[serde(skip)]
    recorded_in: String,
}

pub(super) struct Fault {
    /// The one file that it concerns, if that is known.
    pub source: Option<PathBuf>,
    pub message: String,
}

impl Entry {
    /// `None` if the command cannot be split. The quoting holds for its response files too.
    pub(super) fn words(&self) -> (Option<Vec<String>>, Quoting) {
        let text = self.arguments.as_ref().map_or(self.command.as_ref(), |words| words.first());
        let text = text.map_or("", String::as_str);
        let quoting = Quoting::of(text, &self.recorded_in);
        (self.arguments.clone().or_else(|| command::split(text, quoting)), quoting)
    }
}

/// The paths of the entries are absolute.
pub(super) fn read(text: &str, path: &Path) -> (Vec<Entry>, Vec<Fault>) {
    let mut reader = Reader { rest: text.trim_start_matches('\u{feff}'), line: 1, path, faults: Vec::new() };
    let mut entries = Vec::new();
    if !reader.eat('[') {
        reader.fault(None, 0, "this is ignored: a list of entries must start with `[`");
        return (entries, reader.faults);
    }
    let mut is_closed = reader.eat(']');
    while !is_closed {
        match reader.entry() {
            Some(entry) => entries.push(entry),
            None if reader.rest.is_empty() => break,
            None => {}
        }
        is_closed = reader.eat(']');
        if !is_closed && !reader.eat(',') {
            reader.fault(None, 0, "the JSON is broken: expected `,` or `]` after an entry");
            if !reader.rest.starts_with('{') {
                break;
            }
        }
    }
    if is_closed && !reader.rest.trim().is_empty() {
        reader.fault(None, 0, "the JSON is broken: what follows the list is ignored");
    }
    (entries, reader.faults)
}

struct Reader<'a> {
    rest: &'a str,
    line: usize,
    path: &'a Path,
    faults: Vec<Fault>,
}

impl Reader<'_> {
    fn advance(&mut self, bytes: usize) {
        let (passed, rest) = self.rest.split_at(bytes);
        (self.line, self.rest) = (self.line + passed.matches('\n').count(), rest);
    }

    fn skip_space(&mut self) {
        self.advance(self.rest.len() - self.rest.trim_ascii_start().len());
    }

    fn eat(&mut self, mark: char) -> bool {
        self.skip_space();
        self.rest.starts_with(mark).then(|| self.advance(1)).is_some()
    }

    fn fault(&mut self, source: Option<PathBuf>, lines_on: usize, message: &str) {
        self.faults
            .push(Fault { source, message: format!("{}:{}: {message}", self.path.display(), self.line + lines_on) });
    }

    /// The next value and its length.
    fn peek<T: DeserializeOwned>(&self) -> Result<(T, usize), serde_json::Error> {
        let mut values = serde_json::Deserializer::from_str(self.rest).into_iter();
        let value = values.next().unwrap_or_else(|| Err(serde::de::Error::custom("the list has no end")))?;
        Ok((value, values.byte_offset()))
    }

    fn located(&self, directory: &Path, file: &Path) -> (PathBuf, PathBuf) {
        let directory = self.path.parent().unwrap_or(self.path).join(directory);
        let file = files::absolute(&directory.join(file));
        (directory, file)
    }

    fn entry(&mut self) -> Option<Entry> {
        self.skip_space();
        let (lines_on, reason) = match self.peek::<Entry>() {
            Ok((entry, length)) if entry.arguments.is_some() || entry.command.is_some() => {
                let (directory, file) = self.located(&entry.directory, &entry.file);
                let entry = Entry {
                    directory,
                    file,
                    line: self.line,
                    recorded_in: entry.directory.display().to_string(),
                    ..entry
                };
                self.advance(length);
                return Some(entry);
            }
            Ok(_) => (0, "it has neither `arguments` nor `command`".into()),
            Err(error) => {
                let message = error.to_string();
                (error.line().saturating_sub(1), message.split(" at line ").next().unwrap_or_default().to_owned())
            }
        };
        let value = self.peek::<serde_json::Value>().ok();
        let source = value.as_ref().and_then(|(value, _)| {
            let directory = value["directory"].as_str().unwrap_or_default();
            Some(self.located(Path::new(directory), Path::new(value["file"].as_str()?)).1).filter(|file| file.is_file())
        });
        self.fault(source, lines_on, &format!("this entry is ignored: {reason}"));
        self.advance(value.map_or_else(|| end_of_broken_entry(self.rest), |(_, length)| length));
        None
    }
}

/// Up to a `}` that another entry follows, or else all that is left.
fn end_of_broken_entry(text: &str) -> usize {
    let precedes_entry = |&end: &usize| {
        text[end..].trim_ascii_start().strip_prefix(',').is_some_and(|rest| rest.trim_ascii_start().starts_with('{'))
    };
    text.match_indices('}').map(|(at, _)| at + 1).find(precedes_entry).unwrap_or(text.len())
}
