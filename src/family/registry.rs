//! Every family by name. The program, the bindings, the tests and the benches all read this list.

use super::kind::Entry;
use super::{factoradic, nested, partition};
use crate::error::{Result, unknown_name};

pub(crate) static FAMILIES: &[Entry] =
    &[partition::SET_PARTITION, partition::ORDERED_PARTITION, factoradic::ENTRY, nested::ENTRY];

pub(crate) fn find(name: &str) -> Result<&'static Entry> {
    FAMILIES.iter().find(|entry| entry.name == name).ok_or_else(|| {
        unknown_name("family", name, &FAMILIES.iter().map(|entry| entry.name).collect::<Vec<_>>())
    })
}
