//! The groups of options that several verbs share. A verb takes one with `#[command(flatten)]`.

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};

use super::terminal;
use crate::context::Context;
use crate::error::{Error, Result, shorten};

/// `--threads`, `--max-memory` and `--quiet`.
#[derive(Debug, clap::Args)]
pub(super) struct Resources {
    /// Threads to use; this never changes the output [default: the CPUs available]
    #[arg(long, value_name = "N", help_heading = "Resources")]
    threads: Option<usize>,
    /// Refuse a job estimated to need more, such as 2G [default: most of the memory available]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Resources")]
    max_memory: Option<u64>,
    /// Show no progress bar
    #[arg(short, long, help_heading = "Resources")]
    quiet: bool,
}

impl Resources {
    /// The context that these options ask for. It starts nothing until there is work for it.
    pub(super) fn context(&self) -> Result<Context> {
        let mut context = Context::new();
        if let Some(threads) = self.threads {
            context = context.with_threads(threads)?;
        }
        if let Some(bytes) = self.max_memory {
            context = context.with_max_memory(bytes);
        }
        Ok(if self.quiet { context } else { terminal::with_progress_bar(context) })
    }
}

/// A number of bytes, such as `2G`, `1.5GiB` or `500MB`. Every unit is a power of 1024.
fn parse_size(text: &str) -> Result<u64> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let prefix = unit.strip_suffix("IB").filter(|prefix| !prefix.is_empty());
    let prefix = prefix.or(unit.strip_suffix('B')).unwrap_or(&unit);
    let power = ["", "K", "M", "G", "T", "P", "E"].iter().position(|&known| known == prefix);
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => {
            Ok((number * 1024f64.powi(power as i32)) as u64)
        }
        _ => Err(Error::input(format!(
            "'{}' is not a size; give one such as 500M or 2G",
            shorten(text)
        ))),
    }
}

/// `--seed`.
#[derive(Debug, clap::Args)]
pub(super) struct Seed {
    /// The seed, 0 to 2^64 - 1 [default: a fresh one, printed on standard error]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
}

impl Seed {
    pub(super) fn is_given(&self) -> bool {
        self.seed.is_some()
    }

    /// The seed given, or else a fresh one, which is announced. Call this once.
    pub(super) fn resolve(&self) -> u64 {
        self.seed.unwrap_or_else(|| {
            // The standard library keys this hash from the system's source of randomness.
            let seed = RandomState::new().hash_one(());
            terminal::note(format_args!("seed: {seed}"));
            seed
        })
    }
}

/// `-o`.
#[derive(Debug, clap::Args)]
pub(super) struct Output {
    /// Write to FILE, which appears whole or not at all [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
}

impl Output {
    pub(super) fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| path.as_os_str() != "-")
    }
}

/// `--input` and `--header`.
#[derive(Debug, clap::Args)]
pub(super) struct Input {
    /// Read FILE [default: standard input]
    #[arg(short, long, value_name = "FILE", help_heading = "Input")]
    input: Option<PathBuf>,
    /// Whether the first line is a header [default: only if it looks like one]
    #[arg(long, value_parser = ["yes", "no"], value_name = "yes|no", help_heading = "Input")]
    #[arg(hide_possible_values = true)]
    header: Option<String>,
}

impl Input {
    pub(super) fn path(&self) -> Option<&Path> {
        self.input.as_deref().filter(|path| path.as_os_str() != "-")
    }

    /// Whether the first line is a header, if the user has said.
    pub(super) fn header(&self) -> Option<bool> {
        self.header.as_deref().map(|answer| answer == "yes")
    }
}
