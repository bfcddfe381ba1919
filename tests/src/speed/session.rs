//! An editor's session with one server. An answer counts only if it is about the latest edit.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::samples::Samples;
use super::script::{Edit, MARK, NUMBER, STATEMENT, Script, TYPED};
use crate::lsp::{Client, range, uri};
use crate::{Result, read};

const VISIBLE_LINES: u32 = 60;
/// Between two keystrokes: long enough for background work to start, and be in the next one's way.
const PAUSE: Duration = Duration::from_millis(25);
const REST: Duration = Duration::from_millis(500);
const MAX_LOADING: Duration = Duration::from_secs(600);

#[derive(Clone, Copy)]
pub(super) enum Server<'a> {
    Invar(&'a Path),
    /// invar with each file on its own.
    Isolated(&'a Path),
    Clangd(&'a Path),
}

pub(super) struct Session<'a> {
    server: Server<'a>,
    client: Client,
    script: Script,
    /// The lines that a keystroke changes: their document, their index and their pattern.
    changing: Vec<(String, u32, String)>,
    versions: HashMap<String, i64>,
    keystrokes: usize,
}

impl<'a> Session<'a> {
    /// Starts a server, opens the file, and also returns the time from then to its first hints.
    pub(super) fn open(server: Server<'a>, script: Script) -> Result<(Self, Duration)> {
        let (program, arguments): (_, &[&str]) = match server {
            Server::Invar(program) | Server::Isolated(program) => (program, &["lsp"]),
            Server::Clangd(program) => (program, &["--background-index=false", "--log=error"]),
        };
        let mut client = Client::spawn(crate::binary::uncached(program).args(arguments).stderr(Stdio::null()))?;
        let mut introduction = Client::introduction(script.file().path.parent().ok_or("the file has no folder")?);
        if let Server::Isolated(_) = server {
            introduction["initializationOptions"] = json!({ "isolated": true });
        }
        client.initialize(introduction)?;
        let mut session =
            Self { server, client, script, changing: Vec::new(), versions: HashMap::new(), keystrokes: 0 };
        let start = session.send_texts()?;
        session.await_hints()?;
        Ok((session, start.elapsed()))
    }

    /// Goes on with other edits in the same file.
    pub(super) fn switch_to(&mut self, script: Script) -> Result<()> {
        self.script = script;
        self.send_texts()?;
        self.await_diagnostics()
    }

    /// Opens more files, as they are on the disk.
    pub(super) fn open_beside(&mut self, paths: &[PathBuf]) -> Result<()> {
        for path in paths {
            self.versions.insert(uri(path), 1);
            self.client.open(&uri(path), "c", &read(path)?)?;
        }
        Ok(())
    }

    pub(super) fn close_all(&mut self) -> Result<()> {
        let mut closed = self.versions.drain().map(|(uri, _)| json!({ "textDocument": { "uri": uri } }));
        closed.try_for_each(|params| self.client.notify("textDocument/didClose", params))
    }

    /// Returns when the last message started on its way.
    fn send_texts(&mut self) -> Result<Instant> {
        let mut start = Instant::now();
        self.changing.clear();
        for text in &self.script.texts {
            let (uri, filled) = (uri(&text.path), self.filled(&text.lines.join("\n")) + "\n");
            let changing = (0..).zip(&text.lines).filter(|(_, line)| line.contains(NUMBER) || line.contains(TYPED));
            self.changing.extend(changing.map(|(index, line)| (uri.clone(), index, line.clone())));
            let version = self.versions.entry(uri.clone()).and_modify(|version| *version += 1).or_insert(1);
            start = Instant::now();
            match *version {
                1 => self.client.open(&uri, if text.is_rust() { "rust" } else { "c" }, &filled),
                version => self.client.change(&uri, version, Value::Null, &filled),
            }?;
        }
        Ok(start)
    }

    /// No number comes twice, so no cache holds the answer, and each differs in length from the last.
    fn number(&self) -> usize {
        self.keystrokes + if self.keystrokes.is_multiple_of(2) { 101 } else { 100_001 }
    }

    fn typed(&self) -> &'static str {
        &STATEMENT[..self.keystrokes % (STATEMENT.len() + 1)]
    }

    fn filled(&self, pattern: &str) -> String {
        pattern.replace(NUMBER, &self.number().to_string()).replace(TYPED, self.typed())
    }

    fn uri(&self) -> String {
        uri(&self.script.file().path)
    }

    /// Makes the next edit, and returns the time to the hints, or for a fault to the diagnostics, that show it.
    pub(super) fn keystroke(&mut self) -> Result<Duration> {
        self.keystrokes += 1;
        self.client.unread.clear();
        let changes = self.changing.iter().map(|(_, line, pattern)| {
            json!({ "range": range((*line, 0), (line + 1, 0)), "text": self.filled(pattern) + "\n" })
        });
        let (changes, uri): (Vec<_>, _) = (changes.collect(), &self.changing[0].0);
        let version = self.versions.entry(uri.clone()).and_modify(|version| *version += 1).or_default();
        let params = json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": changes });
        let start = Instant::now();
        self.client.notify("textDocument/didChange", params)?;
        if self.script.edit == Edit::Fault { self.await_diagnostics() } else { self.await_hints() }?;
        Ok(start.elapsed())
    }

    pub(super) fn keystrokes(&mut self) -> Result<Samples> {
        Samples::take((3, 100), Duration::from_secs(4), || {
            std::thread::sleep(PAUSE);
            self.keystroke()
        })
    }

    /// A first answer may know less, and a refresh then brings the rest. It may never be about older text.
    fn await_hints(&mut self) -> Result<()> {
        let is_unfinished = self.script.edit == Edit::Statement && !["", STATEMENT].contains(&self.typed());
        while !self.hints_show_the_probe()? && !is_unfinished {
            let refresh = self.client.wait_for(|message| message["method"] == "workspace/inlayHint/refresh");
            refresh.map_err(|error| format!("no hint shows the edit in {}: {error}", self.uri()))?;
        }
        Ok(())
    }

    fn hints_show_the_probe(&mut self) -> Result<bool> {
        let line = self.script.probe as u32;
        let top = line.saturating_sub(5);
        let bottom = (top + VISIBLE_LINES).min(self.script.file().lines.len() as u32);
        let hints = self.client.hints(&self.uri(), top..bottom)?;
        let mut here = hints.iter().filter(|hint| hint["position"]["line"] == line);
        let found = match self.server {
            Server::Invar(_) | Server::Isolated(_) => {
                here.find_map(|hint| first_number(hint["label"].as_str()?.split_once("probe = ")?.1))
            }
            Server::Clangd(_) => here.find_map(|hint| Some(hint["position"]["character"].as_u64()? as usize)),
        };
        let expected = match self.server {
            Server::Invar(_) | Server::Isolated(_) => Some(10 * self.number()),
            Server::Clangd(_) => self.filled(&self.script.file().lines[self.script.probe]).rfind(MARK),
        };
        match found {
            Some(_) if found != expected => Err(format!("a stale hint: {found:?} instead of {expected:?}").into()),
            _ => Ok(found.is_some()),
        }
    }

    pub(super) fn await_diagnostics(&mut self) -> Result<()> {
        let (uri, index) = (self.uri(), (10 * self.number()).to_string());
        let diagnostics = self.client.diagnostics(&uri, self.versions[&uri])?;
        let names_index = |each: &Value| each["message"].as_str().is_some_and(|message| message.contains(&index));
        if self.script.edit == Edit::Fault && !diagnostics.iter().any(names_index) {
            return Err(format!("no diagnostic names the index {index} in {uri}").into());
        }
        Ok(())
    }

    /// Waits until the server has used no processor time for a while. Early diagnostics come before a crate is loaded.
    pub(super) fn await_rest(&mut self) -> Result<()> {
        let ticks = || -> Result<Vec<String>> {
            let stat = read(format!("/proc/{}/stat", self.client.process_id()).as_ref())?;
            // The times in user and kernel mode, counted from the end of the program's name.
            Ok(stat.rsplit(')').next().unwrap_or_default().split(' ').skip(12).take(2).map(String::from).collect())
        };
        let (start, mut last) = (Instant::now(), ticks()?);
        while start.elapsed() < MAX_LOADING {
            std::thread::sleep(REST);
            if std::mem::replace(&mut last, ticks()?) == last {
                return Ok(());
            }
        }
        Err("the server does not come to rest".into())
    }

    pub(super) fn await_all_diagnostics(&mut self) -> Result<()> {
        self.versions.iter().try_for_each(|(uri, &version)| self.client.diagnostics(uri, version).map(drop))
    }

    /// Asks for a hover and for hints until the diagnostics come. Also tells whether progress was reported.
    pub(super) fn answers_while_busy(&mut self) -> Result<(Option<Samples>, bool)> {
        let has_come = |client: &Client, method: &str| client.unread.iter().any(|message| message["method"] == method);
        let column = self.script.file().lines[self.script.probe].find("probe").ok_or("the line has no probe")?;
        let place = json!({ "textDocument": { "uri": self.uri() }, "position": { "line": self.script.probe, "character": column } });
        let mut times = Vec::new();
        while !has_come(&self.client, "textDocument/publishDiagnostics") {
            std::thread::sleep(PAUSE);
            let start = Instant::now();
            match times.len() % 2 {
                0 => self.await_hints()?,
                _ if self.client.request("textDocument/hover", place.clone())?.is_null() => {
                    return Err("no hover".into());
                }
                _ => {}
            }
            times.push(start.elapsed());
        }
        Ok((Samples::of(times), has_come(&self.client, "$/progress")))
    }

    /// In bytes: `VmHWM` is the peak of resident memory and `VmRSS` its present size.
    pub(super) fn memory(&self, field: &str) -> Result<f64> {
        Ok(self.process_status(field)? as f64 * 1024.0)
    }

    pub(super) fn threads(&self) -> Result<usize> {
        self.process_status("Threads")
    }

    fn process_status(&self, field: &str) -> Result<usize> {
        let status = read(format!("/proc/{}/status", self.client.process_id()).as_ref())?;
        let number =
            status.lines().find_map(|line| first_number(line.strip_prefix(field)?.trim_start_matches(':').trim()));
        Ok(number.ok_or_else(|| format!("the server's {field} is not known"))?)
    }
}

fn first_number(text: &str) -> Option<usize> {
    text.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}
