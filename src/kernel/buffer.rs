//! Zeroed storage for digits that starts on a cache line.

use std::ops::{Deref, DerefMut};

const CACHE_LINE: usize = 64;
const HUGE_PAGE: usize = 2 << 20;

/// The system zeroes its pages on first touch, so room that is never used costs nothing.
#[derive(Debug, Default)]
pub(super) struct Buffer {
    storage: Vec<i64>,
    start: usize,
    length: usize,
}

impl Buffer {
    pub(super) fn zeroed(length: usize) -> Self {
        let huge = length * size_of::<i64>() >= crate::tuning::HUGE_PAGES_MIN_BYTES;
        let alignment = if huge { HUGE_PAGE } else { CACHE_LINE };
        let unit = alignment / size_of::<i64>();
        let padded = length.next_multiple_of(unit);
        let mut storage = vec![0; padded + unit];
        let start = storage.as_ptr().addr().wrapping_neg() % alignment / size_of::<i64>();
        if huge {
            ask_for_huge_pages(&mut storage[start..start + padded]);
        }
        Self { storage, start, length }
    }
}

/// One fault then maps 2 MiB where it would map 4 KiB.
#[cfg(target_os = "linux")]
fn ask_for_huge_pages(digits: &mut [i64]) {
    use rustix::mm::{Advice, madvise};
    // SAFETY: the range is ours, and this advice changes no contents. A refusal costs only speed.
    let _ =
        unsafe { madvise(digits.as_mut_ptr().cast(), size_of_val(digits), Advice::LinuxHugepage) };
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_: &mut [i64]) {}

impl Deref for Buffer {
    type Target = [i64];

    #[inline(always)]
    fn deref(&self) -> &[i64] {
        &self.storage[self.start..][..self.length]
    }
}

impl DerefMut for Buffer {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [i64] {
        &mut self.storage[self.start..][..self.length]
    }
}
