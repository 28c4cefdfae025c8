//! Mutation and one-point crossover.

use super::{Code, Encoding, repair};
use crate::random::{Purpose, Stream};
use crate::{Error, Result};

/// Seeded mutation and one-point crossover of the strings of a [`Code`], from
/// [`Code::operators`].
///
/// Strings are changed in place and stay in their code: growth strings are relabelled, and the
/// other encodings need no repair. A seed gives the same choices on every platform.
///
/// ```
/// use twelvefold::encoding::{Code, Encoding};
///
/// let mut operators = Code::new(Encoding::Rgs, 5)?.operators(7)?;
/// let (mut first, mut second) = ([0, 0, 0, 0, 1], [0, 1, 2, 2, 1]);
/// operators.cross_at(&mut first, &mut second, 3)?;
/// assert_eq!((first, second), ([0, 0, 0, 1, 2], [0, 1, 2, 0, 1]));
///
/// operators.mutate(&mut first)?;
/// assert_ne!(first, [0, 0, 0, 1, 2]);
/// # Ok::<(), twelvefold::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Operators {
    code: Code,
    stream: Stream,
    /// Scratch for relabelling growth strings.
    names: Vec<u32>,
}

impl Code {
    /// The genetic operators on these strings. They need `n` and the radix to be at least 2.
    pub fn operators(&self, seed: u64) -> Result<Operators> {
        self.require_choice()?;
        Ok(Operators::new(*self, Stream::new(seed, Purpose::Encoding, 0)))
    }

    /// Refuses a code that has one partition only, and so nothing to mutate to.
    pub(crate) fn require_choice(&self) -> Result<()> {
        let (n, radix) = (self.n(), self.radix());
        if n < 2 || radix < 2 {
            return Err(Error::input(format!(
                "with n = {n} and radix {radix} there is only one partition; \
                 mutation and crossover need both to be at least 2"
            )));
        }
        Ok(())
    }
}

impl Operators {
    /// Operators on a code that has passed [`Code::require_choice`].
    pub(crate) fn new(code: Code, stream: Stream) -> Self {
        Self { code, stream, names: Vec::new() }
    }

    /// Gives a uniformly chosen position a different digit, uniformly among those allowed.
    /// Position 0 is chosen only in fixed-base strings, as it has no other digit elsewhere.
    pub fn mutate(&mut self, string: &mut [u32]) -> Result<()> {
        self.code.check(string)?;
        self.mutate_member(string);
        Ok(())
    }

    /// Puts `digit` at `position`.
    pub fn mutate_at(&mut self, string: &mut [u32], position: usize, digit: u32) -> Result<()> {
        self.code.check(string)?;
        let last = string.len() - 1;
        if position > last {
            return Err(Error::input(format!("there is no position {position}; use 0 to {last}")));
        }
        let blocks = self.blocks_in(&string[..position]);
        let largest = self.code.choices(position, blocks) - 1;
        if digit > largest {
            return Err(Error::input(format!(
                "digit {digit} cannot stand at position {position}; give at most {largest}"
            )));
        }
        self.replace(string, position, blocks, digit);
        Ok(())
    }

    /// Does as [`Self::cross_at`], with a cut that is uniform in `1..n`.
    pub fn cross(&mut self, first: &mut [u32], second: &mut [u32]) -> Result<()> {
        self.code.check(first)?;
        self.code.check(second)?;
        let cut = self.draw_cut();
        self.cross_at(first, second, cut)
    }

    /// Turns two parents into their children, by exchanging the digits from position `cut` on.
    pub fn cross_at(&mut self, first: &mut [u32], second: &mut [u32], cut: usize) -> Result<()> {
        self.code.check(first)?;
        self.code.check(second)?;
        let last = first.len() - 1;
        if !(1..=last).contains(&cut) {
            return Err(Error::input(format!("cannot cut at position {cut}; use 1 to {last}")));
        }
        first[cut..].swap_with_slice(&mut second[cut..]);
        self.mend_children(first, second, cut);
        Ok(())
    }

    /// Writes the children of two members: crossed, then each mutated once.
    pub(crate) fn mate(&mut self, parents: [&[u32]; 2], mut children: [&mut [u32]; 2]) {
        let cut = self.draw_cut();
        for (which, child) in children.iter_mut().enumerate() {
            child[..cut].copy_from_slice(&parents[which][..cut]);
            child[cut..].copy_from_slice(&parents[1 - which][cut..]);
        }
        let [first, second] = children;
        self.mend_children(first, second, cut);
        self.mutate_member(first);
        self.mutate_member(second);
    }

    pub(crate) fn stream(&mut self) -> &mut Stream {
        &mut self.stream
    }

    fn draw_cut(&mut self) -> usize {
        1 + self.stream.below(self.code.n() as u32 - 1) as usize
    }

    fn mutate_member(&mut self, string: &mut [u32]) {
        let fixed = u32::from(self.code.encoding() != Encoding::Base);
        let position = (fixed + self.stream.below(string.len() as u32 - fixed)) as usize;
        let blocks = self.blocks_in(&string[..position]);
        let other = self.stream.below(self.code.choices(position, blocks) - 1);
        self.replace(string, position, blocks, other + u32::from(other >= string[position]));
    }

    /// Sets the digit at `position`, before which a growth string has `blocks` blocks.
    fn replace(&self, string: &mut [u32], position: usize, blocks: u32, digit: u32) {
        let old = std::mem::replace(&mut string[position], digit);
        // Any other change leaves a growth string: opening a block early breaks no bound.
        if self.code.encoding() == Encoding::Rgs && old == blocks && digit != old {
            repair::after_lost_opening(&mut string[position + 1..], old, self.code.radix());
        }
    }

    fn mend_children(&mut self, first: &mut [u32], second: &mut [u32], cut: usize) {
        if self.code.encoding() == Encoding::Rgs {
            let blocks = [&first[..cut], &second[..cut]].map(|prefix| self.blocks_in(prefix));
            self.names.resize(self.code.most_blocks(), 0);
            repair::after_crossover(&mut first[cut..], blocks[1], blocks[0], &mut self.names);
            repair::after_crossover(&mut second[cut..], blocks[0], blocks[1], &mut self.names);
        }
    }

    /// The blocks in a prefix of a growth string. The other encodings have no use for them.
    fn blocks_in(&self, prefix: &[u32]) -> u32 {
        match self.code.encoding() {
            Encoding::Rgs => repair::blocks_in(prefix, self.code.radix()),
            _ => 0,
        }
    }
}
