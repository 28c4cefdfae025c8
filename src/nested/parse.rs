//! Finds the derivation of least rank for a word.
//!
//! A symbol may stand in several leaves and members may differ in length, so a word can split in
//! many ways. For a set and a starting place, the search goes through tuples depth first in their
//! order, carrying every way in which the tuple so far reads the word. The first tuple to reach
//! an end is therefore the least for that end. A state that has been left once is never entered
//! again, since all that follows it has been reached by a lesser tuple.
//!
//! That is polynomial but for the children that a permutation has used and the members that a
//! sequence shares. There it cannot be, as it includes NP-complete problems, so steps are limited.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::{Range, RangeInclusive};
use std::rc::Rc;

use super::member::Member;
use super::tree::{Node, Set, Tree};
use super::tuple::{Kind, Prefix};
use crate::error::shorten;
use crate::limits;

/// The steps allowed for each symbol of the word, on top of the fixed limit.
const STEPS_PER_SYMBOL: u64 = 64;

/// The ends that a node reaches from one place, each with its least derivation, in their order.
type Matches = Rc<[(usize, Rc<Member>)]>;

/// Where in the word the member of each shared child stands, by child.
type Bindings = Rc<Vec<(u32, Range<usize>)>>;

/// The search has used up its steps.
struct Exhausted;

/// One way in which the entries so far read the word.
#[derive(Clone)]
struct Reading {
    end: usize,
    bindings: Bindings,
    /// The reading that it extends, in the frame before.
    parent: usize,
    /// The member of the last entry, if it has one of its own.
    part: Option<Rc<Member>>,
}

/// The readings after some entries, least first, and the children left to try, last first.
struct Frame {
    readings: Vec<Reading>,
    untried: Vec<u32>,
}

/// All that decides how a reading can go on, besides its depth and its end.
#[derive(PartialEq, Eq, Hash)]
struct State {
    least: u32,
    used: Vec<bool>,
    bindings: Bindings,
}

impl State {
    fn new(prefix: &Prefix, reading: &Reading) -> Self {
        Self {
            least: prefix.least(),
            used: prefix.used.clone(),
            bindings: Rc::clone(&reading.bindings),
        }
    }

    fn cost(&self) -> usize {
        4 + self.used.len() / 16 + self.bindings.len()
    }
}

struct Parser<'a> {
    word: &'a [u32],
    /// By the set's id and the start.
    known: HashMap<(u64, usize), Matches>,
    steps_left: u64,
    /// No reading got beyond this place.
    furthest: usize,
}

impl Tree {
    /// The derivation of `word` that has the least rank, or the reason why none was found.
    pub(crate) fn parse(&self, word: &[u32]) -> Result<Member, String> {
        let (symbols, (fewest, most)) = (self.layout.symbols(), self.root().size().lengths);
        let name = |symbol: u32| symbols.get((symbol as usize).wrapping_sub(1));
        if let Some(stray) = word.iter().find(|&&symbol| name(symbol).is_none()) {
            return Err(format!("symbol {stray} is not in 1 to {}", symbols.len()));
        }
        if !(fewest..=most).contains(&word.len()) {
            let wanted =
                if fewest == most { most.to_string() } else { format!("{fewest} to {most}") };
            return Err(format!("it has {} symbols; give {wanted}", word.len()));
        }
        let steps_left = limits::PARSE_STEPS + STEPS_PER_SYMBOL * word.len() as u64;
        let mut parser = Parser { word, known: HashMap::new(), steps_left, furthest: 0 };
        let found = match self.root() {
            Node::Symbol(symbol) => Ok((word == [*symbol]).then(Member::default)),
            Node::Set(set) => parser
                .search(set, 0, word.len()..=word.len())
                .map(|mut ends| ends.remove(&word.len())),
        };
        let found = found.map_err(|Exhausted| {
            "the spec reads it in too many ways to search them all, so it may be a member after \
             all; give the leaves different symbols"
        })?;
        found.ok_or_else(|| match word.get(parser.furthest).and_then(|&symbol| name(symbol)) {
            Some(symbol) => format!(
                "the spec cannot derive it as far as the '{}' at position {}",
                shorten(symbol),
                parser.furthest + 1
            ),
            None => "the spec does not derive it; check it against the output of list".into(),
        })
    }
}

impl Parser<'_> {
    fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.steps_left = self.steps_left.checked_sub(steps as u64).ok_or(Exhausted)?;
        Ok(())
    }

    fn matches(&mut self, set: &Set, start: usize) -> Result<Matches, Exhausted> {
        if let Some(known) = self.known.get(&(set.id, start)) {
            return Ok(Rc::clone(known));
        }
        self.spend(8)?;
        let (fewest, most) = set.size.lengths;
        let ends = self.search(set, start, start + fewest..=self.word.len().min(start + most))?;
        let mut matches: Vec<_> =
            ends.into_iter().map(|(end, member)| (end, Rc::new(member))).collect();
        matches.sort_by(|a, b| a.1.cmp(&b.1));
        Ok(Rc::clone(self.known.entry((set.id, start)).or_insert(matches.into())))
    }

    /// The least derivation by `set` of the word from `start` to each of the `wanted` ends.
    fn search(
        &mut self,
        set: &Set,
        start: usize,
        wanted: RangeInclusive<usize>,
    ) -> Result<BTreeMap<usize, Member>, Exhausted> {
        let (mut found, mut prefix) = (BTreeMap::new(), Prefix::new(set.tuples));
        let mut left_behind: HashMap<(usize, usize), HashSet<State>> = HashMap::new();
        let mut frames = Vec::new();
        let mut readings =
            vec![Reading { end: start, bindings: Rc::default(), parent: 0, part: None }];
        loop {
            let (depth, to_come, (fewest, most)) =
                (prefix.entries.len(), prefix.left(), set.child_lengths);
            let mut cost = 0;
            readings.retain(|reading| {
                let fits = reading.end.saturating_add(to_come.saturating_mul(fewest))
                    <= *wanted.end()
                    && reading.end.saturating_add(to_come.saturating_mul(most)) >= *wanted.start();
                fits && left_behind.get(&(depth, reading.end)).is_none_or(|states| {
                    let state = State::new(&prefix, reading);
                    cost += state.cost();
                    !states.contains(&state)
                })
            });
            self.spend(cost)?;
            let untried =
                if to_come > 0 { self.candidates(set, &prefix, &readings)? } else { Vec::new() };
            frames.push(Frame { readings, untried });
            if to_come == 0 {
                for (index, reading) in frames[depth].readings.iter().enumerate() {
                    if let Entry::Vacant(slot) = found.entry(reading.end) {
                        self.spend(depth.max(reading.end - start))?;
                        slot.insert(assemble(set, &prefix, &frames, index));
                    }
                }
                if found.len() == wanted.clone().count() {
                    return Ok(found);
                }
            }
            readings = loop {
                let Some(frame) = frames.last_mut() else { return Ok(found) };
                if let Some(child) = frame.untried.pop() {
                    prefix.push(child);
                    break self.extend(set, &frame.readings, child)?;
                }
                for reading in frames.pop().into_iter().flat_map(|frame| frame.readings) {
                    let state = State::new(&prefix, &reading);
                    self.spend(state.cost())?;
                    left_behind
                        .entry((prefix.entries.len(), reading.end))
                        .or_default()
                        .insert(state);
                }
                prefix.pop();
            };
        }
    }

    /// The children that may come next and could read something after one of `readings`.
    fn candidates(
        &mut self,
        set: &Set,
        prefix: &Prefix,
        readings: &[Reading],
    ) -> Result<Vec<u32>, Exhausted> {
        let next_symbols =
            readings.iter().filter_map(|reading| self.word.get(reading.end).copied());
        let mut symbols: Vec<u32> =
            next_symbols.chain((!readings.is_empty()).then_some(0)).collect();
        symbols.sort_unstable();
        symbols.dedup();
        let mut children = Vec::new();
        for symbol in symbols {
            let first = set.holders.partition_point(|&holder| holder < (symbol, prefix.least()));
            let holders = set.holders[first..].iter().take_while(|holder| holder.0 == symbol);
            children.extend(holders.map(|holder| holder.1));
        }
        self.spend(children.len() / 4)?;
        children.retain(|&child| prefix.allows(child));
        children.sort_unstable_by(|a, b| b.cmp(a));
        children.dedup();
        Ok(children)
    }

    /// The readings after one more entry, least first.
    fn extend(
        &mut self,
        set: &Set,
        readings: &[Reading],
        child: u32,
    ) -> Result<Vec<Reading>, Exhausted> {
        let mut extended = Vec::with_capacity(1);
        for (parent, Reading { end: start, bindings, .. }) in readings.iter().enumerate() {
            let reading = |end, part, bindings| Reading { end, bindings, parent, part };
            // A multiset never comes back to an earlier child.
            let keeps =
                |binding: &&(u32, _)| set.tuples.kind == Kind::Sequence || binding.0 == child;
            let bound = bindings.binary_search_by_key(&child, |binding| binding.0);
            self.spend(1)?;
            match (&set.children[child as usize], bound) {
                (Node::Symbol(symbol), _) if self.word.get(*start) == Some(symbol) => {
                    extended.push(reading(start + 1, None, Rc::clone(bindings)));
                }
                (Node::Symbol(_), _) => {}
                (Node::Set(_), Ok(at)) => {
                    let shared = &self.word[bindings[at].1.clone()];
                    self.spend(shared.len() / 16)?;
                    if self.word[*start..].starts_with(shared) {
                        extended.push(reading(start + shared.len(), None, Rc::clone(bindings)));
                    }
                }
                (Node::Set(inner), Err(_)) => {
                    for (end, part) in self.matches(inner, *start)?.iter() {
                        self.spend(1 + bindings.len() / 4)?;
                        let mut bindings = Rc::clone(bindings);
                        if set.shared {
                            let mut list: Vec<_> = bindings.iter().filter(keeps).cloned().collect();
                            list.insert(
                                list.partition_point(|binding| binding.0 < child),
                                (child, *start..*end),
                            );
                            bindings = Rc::new(list);
                        }
                        extended.push(reading(*end, Some(Rc::clone(part)), bindings));
                    }
                }
            }
        }
        if extended.len() > 1 {
            let mut seen = HashSet::new();
            extended.retain(|reading| seen.insert((reading.end, Rc::clone(&reading.bindings))));
        }
        self.furthest = extended.iter().map(|reading| reading.end).fold(self.furthest, usize::max);
        Ok(extended)
    }
}

/// The derivation that ends in the reading at `index` of the last frame.
fn assemble(set: &Set, prefix: &Prefix, frames: &[Frame], mut index: usize) -> Member {
    let mut member = Member::of_tuple(set, prefix.entries.clone());
    for (slot, frame) in member.parts.iter_mut().zip(&frames[1..]).rev() {
        let reading = &frame.readings[index];
        if let Some(part) = &reading.part {
            *slot = Member::clone(part);
        }
        index = reading.parent;
    }
    member
}
