//! The `completions` verb.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;

use super::Program;
use crate::error::Result;

/// Print the script that lets a shell complete verbs, families and options
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Example:
  twelvefold completions bash

Save the script as ~/.local/share/bash-completion/completions/twelvefold for bash, as _twelvefold
in a folder of $fpath for zsh, or as ~/.config/fish/completions/twelvefold.fish for fish.")]
pub(super) struct Args {
    /// The shell
    shell: Shell,
}

pub(super) fn run(args: Args) -> Result<()> {
    // The generator panics if its writer fails, as a closed pipe would.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Program::command(), "twelvefold", &mut script);
    Ok(io::stdout().write_all(&script)?)
}
