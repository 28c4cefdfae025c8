//! The `twelvefold` program.

fn main() -> std::process::ExitCode {
    twelvefold::cli::main()
}
