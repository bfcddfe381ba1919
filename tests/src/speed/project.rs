//! An editor with every C source of a project open.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::batch::as_project;
use super::samples::{memory, time};
use super::script::Script;
use super::session::{Server, Session};
use super::{Arguments, Goal, judged};
use crate::figures::{grouped, table};
use crate::{Result, corpora, read};

const MEMORY_GOAL: f64 = (600 << 20) as f64;
/// How long the server gets to give memory back.
const SETTLING: Duration = Duration::from_secs(3);

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = match &arguments.project {
        Some(folder) => std::path::absolute(folder)?,
        None => as_project(&arguments.corpora.path(corpora::LUA)?, scratch.path().join(corpora::LUA.name))?,
    };
    let mut sources = corpora::files_in(&folder, "c", false)?;
    if sources.is_empty() {
        sources = corpora::files_in(&folder, "c", true)?;
    }
    let server = Server::Invar(&arguments.invar.path);

    let (mut session, first_hints) = Session::open(server, script(&sources)?)?;
    let start = Instant::now();
    session.await_diagnostics()?;
    let first_diagnostics = first_hints + start.elapsed();
    let keystroke_alone = session.keystrokes()?.median();
    drop(session);

    let script = script(&sources)?;
    let others: Vec<_> = sources.iter().filter(|path| **path != script.file().path).cloned().collect();
    let start = Instant::now();
    let (mut session, _) = Session::open(server, script)?;
    session.open_beside(&others)?;
    session.await_all_diagnostics()?;
    let all_diagnostics = start.elapsed();
    let keystroke = session.keystrokes()?.median();
    session.await_diagnostics()?;
    let (threads, peak) = (session.threads()?, session.memory("VmHWM")?);
    session.close_all()?;
    std::thread::sleep(SETTLING);

    let plain = |measure: &str, value: String| vec![measure.into(), value, "–".into()];
    let is_met = if peak < MEMORY_GOAL { "met" } else { "**missed**" };
    let [_, keystroke_goal] = judged(Some(keystroke / keystroke_alone), Goal::AtMost(1.25));
    let rows = [
        plain("One file open: first hints", time(first_hints.as_secs_f64())),
        plain("One file open: its diagnostics", time(first_diagnostics.as_secs_f64())),
        plain("One file open: a keystroke", time(keystroke_alone)),
        plain("All open: all diagnostics", time(all_diagnostics.as_secs_f64())),
        vec!["All open: a keystroke".into(), time(keystroke), keystroke_goal],
        plain("All open: threads", threads.to_string()),
        vec!["All open: peak memory".into(), memory(peak), format!("< {}: {is_met}", memory(MEMORY_GOAL))],
        plain("All closed again: memory", memory(session.memory("VmRSS")?)),
    ];
    arguments.publish("project", &table(&[&heading(&folder, &sources)?, "invar", "Goal"], &rows))
}

/// Edits the first function of a source of middling length.
fn script(sources: &[PathBuf]) -> Result<Script> {
    let mut by_length = sources.to_vec();
    by_length.sort_by_cached_key(|path| path.metadata().map_or(0, |metadata| metadata.len()));
    let mut scripts = by_length[sources.len() / 2..].iter().flat_map(|path| Script::in_first_function(path));
    Ok(scripts.next().ok_or("the folder has no C function to edit in")?)
}

fn heading(folder: &Path, sources: &[PathBuf]) -> Result<String> {
    let lines = sources.iter().map(|path| Ok(read(path)?.lines().count())).sum::<Result<usize>>()?;
    let name = folder.file_name().unwrap_or_default().display();
    Ok(format!("{name}: {} sources, {} lines", sources.len(), grouped(lines)))
}
