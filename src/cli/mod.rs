//! The command-line program. This module is not part of the library's stable interface.

mod bench;
mod convert;
mod evolve;
mod thin;

/// Runs the program on the arguments of this process.
pub fn main() -> std::process::ExitCode {
    std::process::ExitCode::FAILURE
}
