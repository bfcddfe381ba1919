//! `invar-bench soundness`.

use std::fmt::Display;
use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::markup::Marked;
use super::{Harness, contracts, csmith_source, generator, rust};
use crate::Result;
use crate::binary::Invar;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    invar: Invar,
    /// Analyse with this domain
    #[arg(long)]
    domain: Option<String>,
    /// Signed arithmetic wraps
    #[arg(long)]
    wrapv: bool,
    /// How many batches run at once (default: one for each core)
    #[arg(long, default_value_t = 0, hide_default_value = true)]
    jobs: usize,
    #[command(subcommand)]
    action: Action,
}

#[derive(Args)]
struct Seeds {
    /// How many programs
    count: u64,
    /// The first program's seed
    #[arg(long, default_value_t = 0)]
    first: u64,
}

#[derive(Subcommand)]
enum Action {
    /// Test on programs of our own generator
    Generated(Seeds),
    /// Test on Rust programs of our own generator: this many lone files, and as many packages
    Rust(Seeds),
    /// Test on the packages alone
    Crates(Seeds),
    /// Test the `requires` hints of generated functions, in C and Rust
    Contracts(Seeds),
    /// Test on Csmith's programs
    Csmith {
        #[command(flatten)]
        seeds: Seeds,
        /// The folder of csmith.h
        #[arg(long, default_value = "/usr/include/csmith")]
        headers: PathBuf,
    },
    /// Test on one program that has a `main` and no undefined behaviour
    Program { file: PathBuf },
    /// Test on real code
    Library {
        /// A C file whose function `drive` exercises the code
        #[arg(long)]
        driver: PathBuf,
        /// Analyse the files and the driver under `--whole-program`
        #[arg(long)]
        whole_program: bool,
        /// Define a macro
        #[arg(short = 'D', value_name = "NAME[=VALUE]")]
        defines: Vec<String>,
        #[arg(required = true)]
        files: Vec<PathBuf>,
    },
    /// Print the program of a seed. A line `//// NAME` starts each file of ours
    Print {
        seed: u64,
        /// Csmith's program instead of ours
        #[arg(long)]
        csmith: bool,
        /// The Rust program
        #[arg(long, conflicts_with = "csmith")]
        rust: bool,
        /// The Rust package
        #[arg(long, conflicts_with_all = ["csmith", "rust", "contracts"])]
        crates: bool,
        /// The functions whose contracts are tested
        #[arg(long, conflicts_with = "csmith")]
        contracts: bool,
    },
    /// Shrink a generated program that refutes a claim
    Reduce { seed: u64 },
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let harness = || -> Result<Harness> {
        let mut harness = Harness::new(&arguments.invar.path)?;
        harness.flags.extend(arguments.domain.iter().map(|domain| format!("--domain={domain}")));
        harness.wraps = arguments.wrapv;
        harness.is_whole_program = matches!(arguments.action, Action::Library { whole_program: true, .. });
        Ok(harness)
    };
    rayon::ThreadPoolBuilder::new().num_threads(arguments.jobs).build_global()?;
    let print = |text: String| {
        println!("{text}");
        Ok(())
    };
    let tally = match &arguments.action {
        Action::Generated(seeds) => harness()?.generated(seeds.first..seeds.first + seeds.count),
        Action::Rust(seeds) => {
            let (harness, seeds) = (harness()?, seeds.first..seeds.first + seeds.count);
            harness.generated_rust(seeds.clone()).merge(harness.generated_crates(seeds))
        }
        Action::Crates(seeds) => harness()?.generated_crates(seeds.first..seeds.first + seeds.count),
        Action::Contracts(seeds) => {
            let tally = harness()?.contracts(seeds.first..seeds.first + seeds.count);
            return conclude(&tally, tally.is_clean());
        }
        Action::Csmith { seeds, headers } => harness()?.csmith(seeds.first..seeds.first + seeds.count, headers),
        Action::Program { file } => harness()?.program(file)?,
        Action::Library { driver, defines, files, .. } => harness()?.library(driver, files, defines)?,
        Action::Print { seed, rust, contracts: true, .. } => return print(contracts::text(*seed, *rust)),
        Action::Print { seed, crates: true, .. } => return print(rust::crates::text(*seed)),
        Action::Print { seed, rust: true, .. } => return print(rust::source(*seed).marked.plain),
        Action::Print { seed, csmith: true, .. } => return print(csmith_source(*seed)?.marked.plain),
        Action::Print { seed, .. } => return print(Marked::parse(&generator::program(*seed)).plain),
        Action::Reduce { seed } => return print(harness()?.reduce(*seed)?),
    };
    conclude(&tally, tally.is_clean())
}

fn conclude(tally: &dyn Display, is_clean: bool) -> Result<()> {
    print!("{tally}");
    if is_clean { Ok(()) } else { Err("the runs did not confirm what invar says".into()) }
}
