//! A real file with a few lines added, so that an answer shows which version of the text it is about.

use std::path::{Path, PathBuf};

use crate::corpora::{self, Corpora, Corpus};
use crate::{Result, read};

/// Stands for the number that each keystroke changes. The probe's value is ten times that.
pub(super) const NUMBER: &str = "«number»";
/// Stands for the part of a statement that has been typed so far.
pub(super) const TYPED: &str = "«typed»";
pub(super) const STATEMENT: &str = "if (probe > 0) { int half[2] = { probe / 2, '\\n' }; /* why */ }";
/// What clangd's hint, a designator, stands before. It moves when the number's length changes.
pub(super) const MARK: &str = "1 };";

/// A function to edit in.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub corpus: Corpus,
    pub file: &'static str,
    pub function: &'static str,
    /// One that the file includes.
    pub header: Option<&'static str>,
}

const fn site(corpus: Corpus, file: &'static str, function: &'static str, header: Option<&'static str>) -> Site {
    Site { corpus, file, function, header }
}

pub(super) const DEFLATE: Site = site(corpora::ZLIB, "deflate.c", "deflateParams", Some("deflate.h"));
pub(super) const CONCAT: Site = site(corpora::LUA, "lvm.c", "luaV_concat", Some("lvm.h"));
pub(super) const EXECUTE: Site = site(corpora::LUA, "lvm.c", "luaV_execute", None);
pub(super) const LOAD_DICT: Site = site(corpora::LZ4, "lz4hc.c", "LZ4_loadDictHC", None);
pub(super) const SQLITE: Site = site(corpora::SQLITE, "sqlite3.c", "sqlite3StrAccumEnlarge", None);
pub(super) const RUST: Site = site(corpora::MINIZ_OXIDE, "inflate/core.rs", "apply_match", None);
pub(super) const CRATE: Site = site(corpora::SMOLTCP, "src/wire/ipv4.rs", "check_len", None);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Edit {
    /// A number in the function's first line.
    Number,
    /// An index there that is out of range.
    Fault,
    /// What a helper returns, which ten functions call.
    Summary,
    /// A statement, character by character.
    Statement,
    /// A macro on the file's first line.
    Macro,
    /// A macro on the first line of a header that is open too.
    Header,
}

pub(super) struct Text {
    pub path: PathBuf,
    /// Some hold [`NUMBER`] or [`TYPED`].
    pub lines: Vec<String>,
}

pub(super) struct Script {
    pub edit: Edit,
    /// The file itself is last.
    pub texts: Vec<Text>,
    /// Where the probe stands in it, counting from 0.
    pub probe: usize,
}

impl Text {
    fn read(path: PathBuf) -> Result<Self> {
        Ok(Self { lines: read(&path)?.lines().map(String::from).collect(), path })
    }

    pub(super) fn is_rust(&self) -> bool {
        self.path.extension().is_some_and(|extension| extension == "rs")
    }

    /// The first line of the function's definition, and the line after its opening brace.
    fn definition(&self, function: &str) -> Option<(usize, usize)> {
        // Rust's methods are indented.
        let names_it = |line: &str| match self.is_rust() {
            true => line.contains(&format!("fn {function}(")),
            false => declared_name(line) == Some(function),
        };
        (0..self.lines.len()).filter(|&at| names_it(&self.lines[at])).find_map(|start| {
            let end = (start..self.lines.len()).find(|&at| self.lines[at].contains(['{', ';']))?;
            self.lines[end].ends_with('{').then_some((start, end + 1))
        })
    }
}

/// The word before the first parenthesis of a line that is not indented.
fn declared_name(line: &str) -> Option<&str> {
    let (before, _) = line.split_once('(').filter(|_| line.starts_with(char::is_alphabetic))?;
    before.split(|c: char| !c.is_alphanumeric() && c != '_').rfind(|word| !word.is_empty())
}

impl Site {
    pub(super) fn script(self, corpora: &Corpora, edit: Edit) -> Result<Script> {
        let base = corpora.path(self.corpus)?;
        let path = if base.is_file() { base } else { base.join(self.file) };
        let header = self.header.filter(|_| edit == Edit::Header).map(|name| path.with_file_name(name));
        Script::new(&path, header, self.function, edit)
    }
}

impl Script {
    pub(super) fn new(path: &Path, header: Option<PathBuf>, function: &str, edit: Edit) -> Result<Self> {
        let mut file = Text::read(path.into())?;
        let (start, mut probe) = file.definition(function).ok_or_else(|| format!("no definition of `{function}`"))?;
        let line = match edit {
            _ if file.is_rust() => format!("let probe: i32 = 10 * {NUMBER};"),
            Edit::Number | Edit::Statement => {
                format!("int probe = 10 * {NUMBER}; struct {{ int first; }} mark = {{ {MARK}")
            }
            Edit::Fault => format!("char cells[2]; cells[10 * {NUMBER}] = 0;"),
            Edit::Summary => "int probe = 10 * probe_helper();".into(),
            Edit::Macro | Edit::Header => "int probe = 10 * PROBE;".into(),
        };
        file.lines.insert(probe, line.clone());
        let mut texts = header.into_iter().map(Text::read).collect::<Result<Vec<_>>>()?;
        let definition = format!("#define PROBE {NUMBER}");
        match edit {
            Edit::Number | Edit::Fault => {}
            Edit::Statement => file.lines.insert(probe + 1, TYPED.into()),
            Edit::Header => texts.first_mut().ok_or("there is no header to edit")?.lines.insert(0, definition),
            Edit::Macro => file.lines.insert(0, definition),
            Edit::Summary => {
                let opens_body = |line: &&mut String| {
                    line.starts_with(char::is_alphabetic) && line.ends_with('{') && line.contains('(')
                };
                file.lines[probe..].iter_mut().filter(opens_body).take(9).for_each(|opening| *opening += &line);
                file.lines.insert(start, format!("static int probe_helper(void) {{ return {NUMBER}; }}"));
            }
        }
        probe += usize::from(matches!(edit, Edit::Macro | Edit::Summary));
        texts.push(file);
        Ok(Self { edit, texts, probe })
    }

    /// Changes a number in the first function that the file defines.
    pub(super) fn in_first_function(path: &Path) -> Result<Self> {
        let file = Text::read(path.into())?;
        let mut names = file.lines.iter().filter_map(|line| declared_name(line));
        let name = names.find(|name| file.definition(name).is_some()).ok_or("the file defines no function")?;
        Self::new(path, None, name, Edit::Number)
    }

    pub(super) fn file(&self) -> &Text {
        &self.texts[self.texts.len() - 1]
    }
}
