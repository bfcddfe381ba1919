//! The log on standard error. It is off unless `-v` or `INVAR_LOG` asks for it, except for panics.

mod panics;

use std::io::{self, Write};

use tracing::Metadata;
use tracing_subscriber::filter::{LevelFilter, Targets, filter_fn};
use tracing_subscriber::prelude::*;

use crate::output::text::printable;
pub(crate) use panics::on_first_panic;

const VARIABLE: &str = "INVAR_LOG";
/// What the names of all our crates start with.
const OUR_TARGETS: &str = "invar";

/// Starts the log and the reporting of panics. `verbosity` counts the `-v` flags, which override the variable's level.
pub(crate) fn start(verbosity: u8) {
    let setting = std::env::var_os(VARIABLE).unwrap_or_default();
    let mut targets = parse(&setting.to_string_lossy()).unwrap_or_else(|problem| {
        write_line(&format!(
            "warning: {VARIABLE} is ignored: {problem}. It takes off, error, warn, info, debug or trace, \
             or a list such as `info,invar_engine=debug`"
        ));
        Targets::new()
    });
    if verbosity > 0 {
        let levels = [LevelFilter::INFO, LevelFilter::DEBUG, LevelFilter::TRACE];
        targets = targets.with_default(levels[usize::from(verbosity.min(3)) - 1]);
    }
    // Spans print nothing by themselves. They are always kept, so that a panic can name its file and function.
    let is_wanted = move |entry: &Metadata| {
        entry.is_span() || entry.target() == panics::TARGET || targets.would_enable(entry.target(), entry.level())
    };
    let lines = tracing_subscriber::fmt::layer().with_writer(|| Lines).log_internal_errors(false);
    let subscriber = tracing_subscriber::registry().with(filter_fn(is_wanted)).with(lines);
    // A program that embeds this crate keeps its own subscriber and panic hook.
    if tracing::subscriber::set_global_default(subscriber).is_ok() {
        panics::install_hook();
        tracing::info!("{}", version());
    }
}

fn version() -> String {
    format!("invar {} on {} {}", env!("CARGO_PKG_VERSION"), std::env::consts::OS, std::env::consts::ARCH)
}

/// Reads a list of `LEVEL`, `TARGET` and `TARGET=LEVEL`. A misspelt level must not pass for a target.
fn parse(setting: &str) -> Result<Targets, String> {
    let level = |word: &str| word.parse::<LevelFilter>().ok().filter(|_| !word.is_empty());
    let mut targets = Targets::new();
    for item in setting.split(',').map(str::trim).filter(|item| !item.is_empty()) {
        let (target, word) = item.split_once('=').unwrap_or((item, "trace"));
        targets = match (level(item), level(word)) {
            (Some(level), _) => targets.with_default(level),
            (_, None) => return Err(format!("`{word}` is not a level")),
            (_, Some(level)) if target.starts_with(OUR_TARGETS) => targets.with_target(target.replace('-', "_"), level),
            _ => return Err(format!("`{target}` is neither a level nor a part of invar")),
        };
    }
    Ok(targets)
}

/// Takes one event for each write.
struct Lines;

impl Write for Lines {
    fn write(&mut self, event: &[u8]) -> io::Result<usize> {
        write_line(String::from_utf8_lossy(event).trim_end());
        Ok(event.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A file's name or text can neither steer the terminal nor pass for a line of the log.
fn write_line(text: &str) {
    _ = io::stderr().write_all((printable(text) + "\n").as_bytes());
}
