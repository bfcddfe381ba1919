//! The commands and their flags. The comments here are the text of `--help`.

use std::ffi::OsStr;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{ArgAction, Args, CommandFactory, Parser, Subcommand, ValueEnum, ValueHint};
use invar_domains::Domain;
use invar_engine::Narrowing;
use invar_ir::CheckKind;

use crate::config::{DomainName, HintsLayer, Kind, Layer, Macro, Strategy, Style, Target, TargetName};

const EXIT_STATUS: &str = "Exit status: 0 nothing to report, 1 warnings or errors, 2 the command could not do its job.";

/// Shows what is true of C, Rust and While code: ranges, invariants, contracts and checks.
#[derive(Parser)]
#[command(name = "invar", version, arg_required_else_help = true)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// The same as `invar lsp`
    #[arg(long)]
    stdio: bool,
    /// Log to standard error; repeat for more detail
    #[arg(long, short, global = true, action = ArgAction::Count)]
    pub verbose: u8,
}

impl Arguments {
    /// Exits with a usage error unless there is either a command or `--stdio`.
    pub(super) fn from_command_line() -> Self {
        let arguments = Self::parse();
        match (&arguments.command, arguments.stdio) {
            (None, false) => Self::command().error(ErrorKind::MissingSubcommand, "a command is required").exit(),
            (Some(_), true) => {
                Self::command().error(ErrorKind::ArgumentConflict, "'--stdio' cannot stand before a command").exit()
            }
            _ => arguments,
        }
    }
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted for clients that pass it
        #[arg(long)]
        stdio: bool,
    },
    /// Print a file with its hints and diagnostics
    #[command(after_help = EXIT_STATUS)]
    Show(Show),
    /// Report the diagnostics of files and folders
    #[command(after_help = EXIT_STATUS)]
    Check(Check),
    /// Say what a check means, with an example
    Explain {
        /// The check to explain. Without one, all are listed
        #[arg(value_parser = named::<Kind>(CheckKind::ALL.map(CheckKind::name)).map(|kind| kind.0))]
        kind: Option<CheckKind>,
        /// Print every check as one Markdown page
        #[arg(long, conflicts_with = "kind")]
        markdown: bool,
    },
    /// Print the JSON schema of invar.toml
    Schema,
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct Show {
    /// A .c, .h, .rs or .while file
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// The other files and folders of the program
    #[arg(requires = "whole_program", value_name = "PATH")]
    pub others: Vec<PathBuf>,
    #[arg(long, value_enum, default_value = "text")]
    pub format: ShowFormat,
    /// List every check with its verdict, with --format json
    #[arg(long)]
    pub all: bool,
    /// Draw only this function, with --format dot
    #[arg(long, value_name = "NAME")]
    pub function: Option<String>,
    #[command(flatten)]
    pub theory: Theory,
    #[command(flatten)]
    pub analysis: Analysis,
}

#[derive(Args)]
#[command(next_help_heading = "Theory")]
pub(super) struct Theory {
    /// Show the whole state beside each line
    #[arg(long)]
    pub states: bool,
    /// Show the iterates at the head of each loop
    #[arg(long)]
    pub trace: bool,
    /// Add a column with the join over the paths that pass at most N conditions
    #[arg(long, value_name = "N")]
    pub paths: Option<u32>,
    /// Add a column with the values seen in runs on made-up inputs; implies --isolated
    #[arg(long, conflicts_with = "whole_program")]
    pub observed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum ShowFormat {
    Text,
    Json,
    Html,
    Dot,
}

#[derive(Args)]
pub(super) struct Check {
    /// Files, and folders to search for them
    #[arg(default_value = ".", value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value = "text")]
    pub format: CheckFormat,
    /// List every check with its verdict
    #[arg(long)]
    pub all: bool,
    /// Report only the findings that this file does not record
    #[arg(long, value_name = "FILE")]
    pub baseline: Option<PathBuf>,
    /// Record the findings in this file instead of reporting them
    #[arg(long, value_name = "FILE", conflicts_with = "baseline")]
    pub write_baseline: Option<PathBuf>,
    #[command(flatten)]
    pub analysis: Analysis,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum CheckFormat {
    Text,
    Json,
    Sarif,
}

#[derive(Args)]
#[command(next_help_heading = "Analysis")]
pub(super) struct Analysis {
    /// Search this folder for headers
    #[arg(short = 'I', value_name = "DIR", value_hint = ValueHint::DirPath)]
    include: Vec<PathBuf>,
    /// Define a macro
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    define: Vec<Macro>,
    /// Undefine a macro, after every -D
    #[arg(short = 'U', value_name = "NAME")]
    undefine: Vec<Macro>,
    /// A short name or a target triple [default: as in the project's flags, or this machine's]
    #[arg(long, value_parser = TargetParser)]
    pub target: Option<TargetName>,
    /// Signed arithmetic wraps, as under -fwrapv
    #[arg(long)]
    wrapv: bool,
    /// Also warn about every check that is not proved
    #[arg(long)]
    strict: bool,
    /// The files given are the whole program, linked by name and entered at `main`
    #[arg(long)]
    pub whole_program: bool,
    /// Analyse each file alone, without what the rest of its project defines
    #[arg(long, conflicts_with = "whole_program")]
    pub isolated: bool,
    /// The Cargo features that are on, separated by commas [default: any may be on]
    #[arg(long, value_name = "LIST")]
    pub features: Option<Vec<String>>,
    /// Neither read nor write the cache, which is in INVAR_CACHE_DIR or the user's cache folder
    #[arg(long)]
    pub no_cache: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Write facts in ASCII alone
    #[arg(long)]
    ascii: bool,
    /// The abstract domain [default: full]
    #[arg(long, value_parser = named::<DomainName>(Domain::ALL.map(Domain::name)))]
    domain: Option<DomainName>,
    /// Widen to these bounds instead of those in each loop's guards; `none` widens straight to infinity
    #[arg(long, value_name = "N,...", value_parser = thresholds, allow_hyphen_values = true)]
    thresholds: Option<Thresholds>,
    /// Join this many times at a loop head before widening
    #[arg(long, value_name = "N")]
    widening_delay: Option<u32>,
    /// Narrow each loop at most this many times
    #[arg(long, value_name = "N")]
    narrowing_passes: Option<u32>,
    /// What a narrowing improves: any bound (`meet`, the default), infinite ones (`standard`), or any up to N (`cut-off=N`)
    #[arg(long, value_name = "OPERATOR", value_parser = narrowing)]
    narrowing: Option<Narrowing>,
}

fn narrowing(name: &str) -> Result<Narrowing, &'static str> {
    match (name, name.strip_prefix("cut-off=").and_then(|limit| limit.parse().ok())) {
        ("meet", _) => Ok(Narrowing::Meet),
        ("standard", _) => Ok(Narrowing::Standard),
        (_, limit) => limit.map(Narrowing::CutOff).ok_or("expected `meet`, `standard` or `cut-off=N`"),
    }
}

#[derive(Clone)]
struct Thresholds(Vec<i128>);

fn thresholds(list: &str) -> Result<Thresholds, String> {
    let items = list.split(',').map(str::trim).filter(|item| !item.is_empty() && list != "none");
    let parsed = items.map(|item| item.parse().map_err(|_| format!("`{item}` is not an integer")));
    parsed.collect::<Result<_, _>>().map(Thresholds)
}

/// Offers the short names in `--help` and in completions, and takes a triple too.
#[derive(Clone)]
struct TargetParser;

impl TypedValueParser for TargetParser {
    type Value = TargetName;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<TargetName, clap::Error> {
        str::parse::<TargetName>.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Target::value_variants().iter().filter_map(ValueEnum::to_possible_value)))
    }
}

/// Lists the names in `--help` and in completions.
fn named<T>(names: impl IntoIterator<Item = &'static str>) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err = String> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

impl Analysis {
    pub(super) fn layer(&self) -> Layer {
        let layer = Layer {
            hints: HintsLayer { style: self.ascii.then_some(Style::Ascii), ..HintsLayer::default() },
            include: self.include.clone(),
            define: self.define.clone(),
            undefine: self.undefine.clone(),
            target: self.target.as_ref().and_then(TargetName::short),
            wrapv: self.wrapv.then_some(true),
            strict: self.strict.then_some(true),
            domain: self.domain,
            strategy: Strategy {
                thresholds: self.thresholds.clone().map(|list| list.0),
                widening_delay: self.widening_delay,
                narrowing_passes: self.narrowing_passes,
                narrowing: self.narrowing,
                whole_program: self.whole_program,
            },
            ..Layer::default()
        };
        layer.located(Path::new("."))
    }
}
