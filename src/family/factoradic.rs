//! Not built yet.

use super::kind::Entry;

pub(super) const ENTRY: Entry = Entry {
    name: "factoradic",
    summary: "not built yet",
    parameters: &[],
    orders: &["lex"],
    build: |_| Err(crate::Error::input("not built yet")),
};
