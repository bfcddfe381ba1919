use std::process::ExitCode;

use clap::Parser;
use invar_tests::precision::{census, code2inv, field, itc, real_code};
use invar_tests::{soundness, speed, targets};

/// Measures an `invar` binary.
#[derive(Parser)]
#[command(name = "invar-bench")]
enum Command {
    /// Hold the checks and integer types of whole crates against the MIR that rustc makes of them
    Census(census::Arguments),
    /// Count the assertions of the Code2Inv loops that are proved
    Code2inv(code2inv::Arguments),
    /// Count the diagnostics and proofs in whole projects, and list what differs between two binaries
    Field(field::Arguments),
    /// Count the defects found and the false alarms on the Toyota ITC suite
    Itc(itc::Arguments),
    /// Report how much of real libraries is analysed, proved and warned about
    RealCode(real_code::Arguments),
    /// Hold what invar says against real executions
    Soundness(soundness::command::Arguments),
    /// Measure speed and memory beside clangd and cppcheck
    Speed(speed::Arguments),
    /// Hold the sizes, layouts and macros of each target against its compilers
    Targets(targets::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Census(arguments) => census::run(&arguments),
        Command::Code2inv(arguments) => code2inv::run(&arguments),
        Command::Field(arguments) => field::run(&arguments),
        Command::Itc(arguments) => itc::run(&arguments),
        Command::RealCode(arguments) => real_code::run(&arguments),
        Command::Soundness(arguments) => soundness::command::run(&arguments),
        Command::Speed(arguments) => speed::run(&arguments),
        Command::Targets(arguments) => targets::run(&arguments),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
