//! Not built yet.

#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> crate::Result<()> {
    Err(crate::Error::input("not built yet"))
}
