//! The command line.

mod args;
mod baseline;
mod batch;
mod check;
mod discover;
mod loader;
mod notes;
mod show;

use std::io::{self, BufWriter, ErrorKind, Write};
use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::CommandFactory;

use crate::config;
use crate::output::{self, explain};
use args::{Arguments, Command};

/// Deeply nested code is lowered and analysed recursively, up to limits that assume this much.
const STACK_BYTES: usize = 64 << 20;

/// The exit status. The worst one met is the command's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Clean = 0,
    Diagnostics = 1,
    Failed = 2,
}

/// Why a command, or its work on one file, could not be done.
type Failure = String;

pub fn run() -> ExitCode {
    let arguments = Arguments::from_command_line();
    crate::logging::start(arguments.verbose);
    let outcome = match arguments.command {
        None | Some(Command::Lsp { .. }) => match start_threads(0) {
            Ok(()) => return crate::lsp::serve(),
            Err(failure) => Err(failure),
        },
        Some(Command::Show(arguments)) => with_threads(arguments.analysis.jobs, || show::run(&arguments)),
        Some(Command::Check(arguments)) => with_threads(arguments.analysis.jobs, || check::run(&arguments)),
        Some(Command::Explain { kind, markdown }) => succeed(|out| match kind {
            _ if markdown => out.write_all(explain::manual().as_bytes()),
            Some(kind) => explain::write_one(out, kind),
            None => explain::write_list(out),
        }),
        Some(Command::Schema) => succeed(|out| out.write_all(config::schema().as_bytes())),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "invar", &mut script);
            succeed(|out| out.write_all(&script))
        }
    };
    let status = outcome.unwrap_or_else(|failure| {
        output::text::complain(&failure);
        Status::Failed
    });
    ExitCode::from(status as u8)
}

/// Starts `count` threads for all parallel work, or one for each core if that is 0.
fn start_threads(count: usize) -> Result<(), Failure> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count).stack_size(STACK_BYTES);
    pool.build_global().map_err(|error| format!("cannot start threads: {error}"))
}

/// Runs `command` on those threads, as the main one has a small stack.
fn with_threads(
    count: Option<NonZeroUsize>,
    command: impl FnOnce() -> Result<Status, Failure> + Send,
) -> Result<Status, Failure> {
    start_threads(count.map_or(0, Into::into))?;
    rayon::scope(|_| command())
}

fn succeed(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<Status, Failure> {
    print(write).map(|()| Status::Clean)
}

/// Writes to standard output, with colours only on a terminal.
fn print_styled(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    write_to(anstream::stdout().lock(), write)
}

fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    write_to(io::stdout().lock(), write)
}

/// A reader that has seen enough, like `head`, is no failure.
fn write_to(stream: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, stream);
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(format!("cannot write the output: {error}")),
        _ => Ok(()),
    }
}
