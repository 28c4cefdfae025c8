//! A member's place within its tuple: a mixed-radix number whose digits are the children's ranks.
//!
//! The radices are counts, of any length. A long tuple is converted by halves, since an entry at a
//! time would be quadratic.

use std::ops::Range;

use rug::Integer;

use crate::context::Context;
use crate::error::Result;

/// Up to this many entries are converted one at a time.
const LEAF_MAX_ENTRIES: usize = 64;

/// The radices of the entries of one tuple.
pub(super) struct Places<'a, R> {
    pub(super) entries: usize,
    /// The radix at a position; `None` where the entry has no member to choose.
    pub(super) radix: R,
    pub(super) context: &'a Context,
}

impl<'a, R: Fn(usize) -> Option<&'a Integer>> Places<'a, R> {
    /// Shows `visit` each position that has a radix with its digit of `place`, the last first.
    pub(super) fn split(
        &self,
        positions: Range<usize>,
        mut place: Integer,
        visit: &mut impl FnMut(usize, Integer) -> Result<()>,
    ) -> Result<()> {
        if let Some((high, low)) = halves(&positions) {
            let (quotient, remainder) = place.div_rem(self.product(low.clone()));
            self.split(low, remainder, visit)?;
            return self.split(high, quotient, visit);
        }
        self.report(self.entries - positions.end)?;
        for (position, radix) in self.radices(positions).rev() {
            let digit;
            (place, digit) = place.div_rem_ref(radix).into();
            visit(position, digit)?;
        }
        Ok(())
    }

    /// The number with a `digit` for each position that has a radix.
    pub(super) fn join(
        &self,
        positions: Range<usize>,
        digit: &impl Fn(usize) -> Result<Integer>,
    ) -> Result<Integer> {
        if let Some((high, low)) = halves(&positions) {
            let above = self.join(high, digit)? * self.product(low.clone());
            return Ok(above + self.join(low, digit)?);
        }
        self.report(positions.start)?;
        let append = |place: Integer, (position, radix)| Ok(place * radix + digit(position)?);
        self.radices(positions).try_fold(Integer::new(), append)
    }

    fn product(&self, positions: Range<usize>) -> Integer {
        match halves(&positions) {
            Some((high, low)) => self.product(high) * self.product(low),
            None => Integer::product(self.radices(positions).map(|(_, radix)| radix)).into(),
        }
    }

    fn radices(
        &self,
        positions: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = (usize, &'a Integer)> {
        positions.filter_map(|position| Some((position, (self.radix)(position)?)))
    }

    fn report(&self, done: usize) -> Result<()> {
        if self.entries <= LEAF_MAX_ENTRIES {
            return self.context.check();
        }
        self.context.report("finding members", done as u64, self.entries as u64)
    }
}

fn halves(positions: &Range<usize>) -> Option<(Range<usize>, Range<usize>)> {
    let middle = positions.start.midpoint(positions.end);
    (positions.len() > LEAF_MAX_ENTRIES).then_some((positions.start..middle, middle..positions.end))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Purpose, Stream};

    #[test]
    fn halving_agrees_with_horners_rule() {
        let (context, mut stream) = (Context::new(), Stream::new(1, Purpose::Direct, 0));
        for entries in [0, 1, LEAF_MAX_ENTRIES, LEAF_MAX_ENTRIES + 1, 1000] {
            let (mut radices, mut digits, mut place) = (Vec::new(), Vec::new(), Integer::new());
            for _ in 0..entries {
                let radix = (stream.below(4) > 0).then(|| Integer::from(3) << stream.below(100));
                let digit = radix.as_ref().map(|radix| stream.below_integer(radix));
                if let (Some(radix), Some(digit)) = (&radix, &digit) {
                    place = place * radix + digit;
                }
                radices.push(radix);
                digits.push(digit);
            }
            let radix = |position: usize| radices[position].as_ref();
            let places = Places { entries, radix, context: &context };
            let digit = |position: usize| Ok(digits[position].clone().unwrap());
            assert_eq!(places.join(0..entries, &digit).unwrap(), place);
            let mut found = vec![None; entries];
            let mut note = |position: usize, digit| {
                found[position] = Some(digit);
                Ok(())
            };
            places.split(0..entries, place, &mut note).unwrap();
            assert_eq!(found, digits);
        }
    }
}
