//! A software model of the instructions, so that the IFMA logic is tested on every machine.

use std::array::from_fn;

use super::Instructions;

#[derive(Clone, Copy)]
pub(in crate::kernel) struct Model;

const LOW_52: i64 = (1 << 52) - 1;

fn product(a: i64, b: i64) -> i128 {
    i128::from(a & LOW_52) * i128::from(b & LOW_52)
}

impl Instructions for Model {
    type Register = [i64; 8];

    unsafe fn load(self, from: *const i64) -> [i64; 8] {
        // SAFETY: the caller vouches for eight digits.
        unsafe { from.cast::<[i64; 8]>().read() }
    }

    unsafe fn store(self, to: *mut i64, a: [i64; 8]) {
        // SAFETY: the caller vouches for eight digits.
        unsafe { to.cast::<[i64; 8]>().write(a) }
    }

    fn splat(self, value: i64) -> [i64; 8] {
        [value; 8]
    }

    fn add(self, a: [i64; 8], b: [i64; 8]) -> [i64; 8] {
        from_fn(|lane| a[lane].wrapping_add(b[lane]))
    }

    fn sub(self, a: [i64; 8], b: [i64; 8]) -> [i64; 8] {
        from_fn(|lane| a[lane].wrapping_sub(b[lane]))
    }

    fn and(self, a: [i64; 8], b: [i64; 8]) -> [i64; 8] {
        from_fn(|lane| a[lane] & b[lane])
    }

    fn xor(self, a: [i64; 8], b: [i64; 8]) -> [i64; 8] {
        from_fn(|lane| a[lane] ^ b[lane])
    }

    fn shift_left<const BY: u32>(self, a: [i64; 8]) -> [i64; 8] {
        a.map(|lane| lane << BY)
    }

    fn shift_right<const BY: u32>(self, a: [i64; 8]) -> [i64; 8] {
        a.map(|lane| lane >> BY)
    }

    fn align<const FROM: i32>(self, low: [i64; 8], high: [i64; 8]) -> [i64; 8] {
        from_fn(|lane| [low, high].as_flattened()[FROM as usize + lane])
    }

    fn is_zero(self, a: [i64; 8]) -> bool {
        a == [0; 8]
    }

    fn total(self, a: [i64; 8]) -> i64 {
        a.into_iter().fold(0, i64::wrapping_add)
    }

    fn madd52_low(self, sum: [i64; 8], a: [i64; 8], b: [i64; 8]) -> [i64; 8] {
        self.add(sum, from_fn(|lane| product(a[lane], b[lane]) as i64 & LOW_52))
    }

    fn madd52_high(self, sum: [i64; 8], a: [i64; 8], b: [i64; 8]) -> [i64; 8] {
        self.add(sum, from_fn(|lane| (product(a[lane], b[lane]) >> 52) as i64))
    }
}
