//! The `man` verb.

use std::path::{Path, PathBuf};

use clap::{Command, CommandFactory};
use clap_mangen::Man;

use super::Program;
use super::options::create;
use crate::error::{Error, Result, unknown_name};

/// Print a manual page, or install them all
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  twelvefold man sample
  twelvefold man --directory man/man1

Read a page with `man -l -` at the end of a pipe. The system finds pages in ~/.local/share/man/man1.")]
pub(super) struct Args {
    /// The verb whose page is wanted [default: the program's own page]
    verb: Option<String>,
    /// Write every page into this folder
    #[arg(long, value_name = "FOLDER", conflicts_with = "verb")]
    directory: Option<PathBuf>,
}

pub(super) fn run(args: Args) -> Result<()> {
    let mut program = Program::command().disable_help_subcommand(true);
    program.build();
    if let Some(folder) = args.directory {
        let cannot_create = format!("cannot create {}", folder.display());
        std::fs::create_dir_all(&folder).map_err(|error| Error::from(error).at(cannot_create))?;
        return write_all(&program, &folder);
    }
    let Some(verb) = args.verb else { return write(&page(&program), None) };
    let Some(command) = program.find_subcommand(&verb) else {
        let verbs: Vec<&str> = program.get_subcommands().map(Command::get_name).collect();
        return Err(unknown_name("verb", &verb, &verbs));
    };
    write(&page(command), None)
}

fn page(command: &Command) -> Man {
    Man::new(command.clone()).source(concat!("twelvefold ", env!("CARGO_PKG_VERSION")))
}

fn write_all(command: &Command, folder: &Path) -> Result<()> {
    let page = page(command);
    write(&page, Some(&folder.join(page.get_filename())))?;
    command.get_subcommands().try_for_each(|verb| write_all(verb, folder))
}

fn write(page: &Man, path: Option<&Path>) -> Result<()> {
    let mut out = create(path)?;
    page.render(&mut out)?;
    out.finish().map(drop)
}
