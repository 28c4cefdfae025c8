//! Not built yet.

use crate::numbers::Scheme;
use crate::object::Object;
use crate::ranker::Cursor;

pub(super) fn cursor(_scheme: Scheme, _start: Object) -> Box<dyn Cursor> {
    unimplemented!()
}
