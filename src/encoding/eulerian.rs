//! The bijection between factoradics with v distinct digits and permutations with v − 1 ascents.
//!
//! The permutation grows from n down to 1, and digit i says where n − i goes. The digit 0 means
//! the end. The j-th smallest other digit that was seen before means the j-th ascent from the
//! right, and the j-th smallest unseen one the j-th descent, the front being the last descent.
//!
//! Name each gap by the entry on its right. A new value is the smallest so far, so its own gap is
//! a descent, and the gap that it splits is an ascent from then on.

use super::{Code, Encoding};
use crate::error::shorten;
use crate::numbers::fenwick::{Fenwick, Unused};
use crate::{Error, Object, Result};

/// The permutation of 1 to n that matches a factoradic of n digits. It has one ascent fewer than
/// the factoradic has distinct digits.
///
/// ```
/// use twelvefold::encoding::{from_eulerian, to_eulerian};
///
/// assert_eq!(to_eulerian(&[0, 1, 0, 1, 0])?, [4, 2, 5, 3, 1]);
/// assert_eq!(from_eulerian(&[4, 2, 5, 3, 1])?, [0, 1, 0, 1, 0]);
/// # Ok::<(), twelvefold::Error>(())
/// ```
pub fn to_eulerian(factoradic: &[u32]) -> Result<Vec<u32>> {
    let n = factoradic.len();
    Code::new(Encoding::Factoradic, n)?.check(factoradic)?;
    let (mut seen, mut is_seen) = (Fenwick::new(vec![0; n]), vec![false; n]);
    let mut list = List::new(n);
    for (&digit, value) in factoradic.iter().zip((1..=n as u32).rev()) {
        let seen_below = seen.sum_before(digit as usize);
        if digit == 0 {
            list.append(value);
        } else if std::mem::replace(&mut is_seen[digit as usize], true) {
            list.insert(value, Gap::Ascent, seen_below as usize);
        } else {
            seen.add(digit as usize, 1);
            list.insert(value, Gap::Descent, (digit - 1 - seen_below) as usize);
        }
    }
    Ok(list.pieces.iter().flat_map(|piece| &piece.entries).map(|&(_, value)| value).collect())
}

/// The inverse of [`to_eulerian`].
pub fn from_eulerian(permutation: &[u32]) -> Result<Vec<u32>> {
    let n = Code::new(Encoding::Factoradic, permutation.len())?.n();
    let places = places_from_the_right(permutation).map_err(|why| {
        let text = shorten(&Object::from_values(permutation).to_string());
        Error::input(format!("'{text}' is no permutation: {why}; give each of 1 to {n} once"))
    })?;
    // A value went in just before the nearest larger one on its right, if there is one.
    let (mut split, mut larger) = (vec![None; n], Vec::new());
    for &value in permutation.iter().rev() {
        while larger.pop_if(|nearest| *nearest < value).is_some() {}
        split[value as usize - 1] = larger.last().map(|&nearest| places[nearest as usize - 1]);
        larger.push(value);
    }
    let [mut ascents, mut descents, mut seen] = [(); 3].map(|()| Fenwick::new(vec![0; n]));
    let (mut is_ascent, mut unseen) = (vec![false; n], Unused::new(n, n));
    let digit = |(&place, split): (&u32, &Option<u32>)| {
        let digit = match split.map(|gap| gap as usize) {
            None => 0,
            Some(gap) if is_ascent[gap] => seen.find(ascents.sum_before(gap)).0 as u32,
            Some(gap) => {
                let digit = unseen.take_nth(descents.sum_before(gap)) + 1;
                seen.add(digit as usize, 1);
                descents.add(gap, -1);
                ascents.add(gap, 1);
                is_ascent[gap] = true;
                digit
            }
        };
        descents.add(place as usize, 1);
        digit
    };
    Ok(places.iter().zip(&split).rev().map(digit).collect())
}

/// How many entries stand to the right of 1, of 2, and so on.
fn places_from_the_right(permutation: &[u32]) -> Result<Vec<u32>, String> {
    const NOWHERE: u32 = u32::MAX;
    let mut places = vec![NOWHERE; permutation.len()];
    for (&value, place) in permutation.iter().rev().zip(0..) {
        match places.get_mut((value as usize).wrapping_sub(1)) {
            Some(slot @ &mut NOWHERE) => *slot = place,
            Some(_) => return Err(format!("{value} stands twice")),
            None => return Err(format!("it holds {value}")),
        }
    }
    Ok(places)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Gap {
    Ascent,
    Descent,
}

/// A list in pieces of about √n entries, so that finding a gap and filling it take O(√n).
struct List {
    pieces: Vec<Piece>,
    piece_length: usize,
}

#[derive(Default)]
struct Piece {
    /// Each value, with the gap on its left.
    entries: Vec<(Gap, u32)>,
    ascents: usize,
}

impl Piece {
    fn count(&self, gap: Gap) -> usize {
        if gap == Gap::Ascent { self.ascents } else { self.entries.len() - self.ascents }
    }
}

impl List {
    fn new(n: usize) -> Self {
        Self { pieces: vec![Piece::default()], piece_length: n.isqrt() + 1 }
    }

    fn append(&mut self, value: u32) {
        let last = self.pieces.len() - 1;
        self.pieces[last].entries.push((Gap::Descent, value));
        self.halve_if_long(last);
    }

    /// Puts `value` in the gap of this kind that has `skipped` others of its kind on its right.
    fn insert(&mut self, value: u32, gap: Gap, mut skipped: usize) {
        let mut which = self.pieces.len() - 1;
        while let Some(fewer) = skipped.checked_sub(self.pieces[which].count(gap)) {
            (skipped, which) = (fewer, which - 1);
        }
        let piece = &mut self.pieces[which];
        let (mut place, mut to_pass) = (piece.entries.len(), skipped + 1);
        while to_pass > 0 {
            place -= 1;
            to_pass -= usize::from(piece.entries[place].0 == gap);
        }
        piece.entries[place].0 = Gap::Ascent;
        piece.ascents += usize::from(gap == Gap::Descent);
        piece.entries.insert(place, (Gap::Descent, value));
        self.halve_if_long(which);
    }

    fn halve_if_long(&mut self, which: usize) {
        let piece = &mut self.pieces[which];
        if piece.entries.len() >= 2 * self.piece_length {
            let entries = piece.entries.split_off(self.piece_length);
            let ascents = entries.iter().filter(|(gap, _)| *gap == Gap::Ascent).count();
            piece.ascents -= ascents;
            self.pieces.insert(which + 1, Piece { entries, ascents });
        }
    }
}
