//! The generator: ChaCha with 8 rounds, keyed by seed and purpose, one stream for each index.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use rug::Integer;
use rug::integer::Order;

/// What the bits are for. It is part of the key, so these numbers never change.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Purpose {
    Direct = 0,
    Rank = 1,
    Distinct = 2,
    Evolve = 3,
    Instance = 4,
    Thin = 5,
    Encoding = 6,
}

/// The random bits of one unit of work.
#[derive(Clone, Debug)]
pub(crate) struct Stream(ChaCha8Rng);

impl Stream {
    pub(crate) fn new(seed: u64, purpose: Purpose, index: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        key[8] = purpose as u8;
        let mut generator = ChaCha8Rng::from_seed(key);
        generator.set_stream(index);
        Self(generator)
    }

    #[inline]
    pub(crate) fn next_u32(&mut self) -> u32 {
        self.0.next_u32()
    }

    #[inline]
    pub(crate) fn next_u64(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Exactly uniform in `0..bound`, by Lemire's multiply-and-reject.
    #[inline]
    pub(crate) fn below(&mut self, bound: u32) -> u32 {
        loop {
            let product = u64::from(self.next_u32()) * u64::from(bound);
            if product as u32 >= bound || product as u32 >= bound.wrapping_neg() % bound {
                return (product >> 32) as u32;
            }
        }
    }

    /// As [`Self::below`], for a bound of 64 bits.
    #[inline]
    pub(crate) fn below_u64(&mut self, bound: u64) -> u64 {
        loop {
            let product = u128::from(self.next_u64()) * u128::from(bound);
            if product as u64 >= bound || product as u64 >= bound.wrapping_neg() % bound {
                return (product >> 64) as u64;
            }
        }
    }

    /// Exactly uniform in `0..bound`, by rejection on as many bits as `bound - 1` has.
    pub(crate) fn below_integer(&mut self, bound: &Integer) -> Integer {
        let bits = Integer::from(bound - 1u32).significant_bits();
        loop {
            let words: Vec<u32> = (0..bits.div_ceil(32)).map(|_| self.next_u32()).collect();
            let candidate = Integer::from_digits(&words, Order::Lsf).keep_bits(bits);
            if candidate < *bound {
                return candidate;
            }
        }
    }

    /// Puts `items` in an exactly uniform order, by Fisher and Yates's method.
    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last as u32 + 1) as usize);
        }
    }
}
