//! The command-line program. This module is not part of the library's stable interface.

mod bench;
mod convert;
mod evolve;
mod options;
mod terminal;
mod thin;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::error::{ErrorKind, Result};

/// Count, rank, unrank, list and uniformly sample set partitions and the whole Twelvefold Way
#[derive(Debug, Parser)]
#[command(name = "twelvefold", bin_name = "twelvefold", version, max_term_width = 100)]
#[command(subcommand_value_name = "VERB", subcommand_help_heading = "Verbs")]
struct Program {
    #[command(subcommand)]
    verb: Verb,
}

// Each verb's `Args` carries its help and its examples.
#[derive(Debug, Subcommand)]
enum Verb {
    Convert(convert::Args),
    Evolve(evolve::Args),
    Thin(thin::Args),
    Bench(bench::Args),
}

impl Verb {
    fn run(self) -> Result<()> {
        match self {
            Self::Convert(args) => convert::run(args),
            Self::Evolve(args) => evolve::run(args),
            Self::Thin(args) => thin::run(args),
            Self::Bench(args) => bench::run(args),
        }
    }
}

/// Runs the program on the arguments of this process.
pub fn main() -> ExitCode {
    let outcome = Program::parse().verb.run();
    terminal::clear_progress();
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    let status = match error.kind() {
        ErrorKind::ClosedPipe => return ExitCode::SUCCESS,
        ErrorKind::Input | ErrorKind::OutOfRange => 2,
        ErrorKind::Memory | ErrorKind::Io | ErrorKind::Cancelled | ErrorKind::Internal => 1,
    };
    terminal::note(format_args!("error: {error}"));
    ExitCode::from(status)
}
