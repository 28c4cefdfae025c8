//! Ranks and unranks derivations.
//!
//! A member's rank is the number of members of earlier tuples, plus its place among the members
//! of its own tuple: a mixed-radix number whose digits are the children's ranks.

use rug::Integer;

use super::count::Weighted;
use super::member::Member;
use super::place::Places;
use super::series::Series;
use super::tree::{Node, Set, Tree};
use super::tuple::{Kind, Tuples};
use super::walk::Walk;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::numbers::fenwick::Unused;
use crate::numbers::radix::MixedRadix;

/// A child whose count has this many bits may use the threads and report its own progress.
const LONG_CHILD_MIN_BITS: u32 = 1 << 17;

/// The counts of a node and of all below it.
pub(crate) struct Ranking {
    count: Integer,
    /// `None` for a symbol.
    tables: Option<Box<Tables>>,
}

struct Tables {
    set: Weighted,
    method: Method,
    children: Vec<Ranking>,
}

enum Method {
    /// Every tuple has `weight` members, and a tuple's rank is a mixed-radix number.
    Even { radix: MixedRadix, weight: Integer },
    /// Entry by entry, from the set's series.
    Walk(Series),
}

impl Ranking {
    pub(crate) fn new(tree: &Tree, context: &Context) -> Result<Self> {
        Self::of(tree.root(), context)
    }

    fn of(node: &Node, context: &Context) -> Result<Self> {
        let Some(set) = node.as_set() else { return Ok(Self { count: 1.into(), tables: None }) };
        let children = set.children.iter().map(|child| Self::of(child, context));
        let children = children.collect::<Result<Vec<_>>>()?;
        let set = Weighted::new(set, children.iter().map(|child| child.count.clone()).collect());
        let Tuples { kind, n, k } = set.tuples;
        let radices: Option<fn(usize, usize) -> usize> = match kind {
            Kind::Sequence => Some(|n, _| n),
            Kind::Permutation => Some(|n, depth| n - depth),
            Kind::Combination if k == n => Some(|_, _| 1),
            _ => None,
        };
        let (count, method) = match radices.and_then(|radices| Some((radices, set.even_weight()?)))
        {
            Some((radices, weight)) => {
                let radices = (0..k).map(|depth| radices(n, depth) as u32).collect();
                let radix = MixedRadix::new(radices, context)?;
                (Integer::from(radix.count() * &weight), Method::Even { radix, weight })
            }
            None => {
                let series = set.series(context)?;
                (set.count_by(&series, context)?, Method::Walk(series))
            }
        };
        Ok(Self { count, tables: Some(Box::new(Tables { set, method, children })) })
    }

    pub(crate) fn count(&self) -> &Integer {
        &self.count
    }

    pub(crate) fn unrank(&self, tree: &Tree, rank: &Integer, context: &Context) -> Result<Member> {
        self.unrank_in(tree.root().as_set(), rank.clone(), context)
    }

    fn unrank_in(&self, set: Option<&Set>, rank: Integer, context: &Context) -> Result<Member> {
        let (Some(set), Some(tables)) = (set, &self.tables) else { return Ok(Member::default()) };
        let (tuple, place) = tables.unrank_tuple(rank, context)?;
        let mut member = Member::of_tuple(set, tuple);
        let (mut parts, entries) = (std::mem::take(&mut member.parts), member.tuple.len());
        let (radix, worker) = (|position| tables.radix(&member, position), context.worker());
        Places { entries, radix, context }.split(0..entries, place, &mut |position, digit| {
            let child = member.tuple[position] as usize;
            let (ranking, inner) = (&tables.children[child], set.children[child].as_set());
            parts[position] = ranking.unrank_in(inner, digit, ranking.choose(context, &worker))?;
            Ok(())
        })?;
        member.parts = parts;
        Ok(member)
    }

    /// The context for this node's work, out of its parent's and that of a `worker`.
    fn choose<'a>(&self, parent: &'a Context, worker: &'a Context) -> &'a Context {
        if self.count.significant_bits() >= LONG_CHILD_MIN_BITS { parent } else { worker }
    }

    pub(crate) fn rank(&self, member: &Member, context: &Context) -> Result<Integer> {
        let Some(tables) = self.tables.as_ref().filter(|_| self.count != 1) else {
            return Ok(Integer::new());
        };
        let (entries, worker) = (member.tuple.len(), context.worker());
        let radix = |position| tables.radix(member, position);
        let place = Places { entries, radix, context }.join(0..entries, &|position| {
            let ranking = &tables.children[member.tuple[position] as usize];
            ranking.rank(&member.parts[position], ranking.choose(context, &worker))
        })?;
        Ok(tables.members_before(&member.tuple, context)? + place)
    }
}

impl Tables {
    /// The count of the child at `position`, if that is a set with a member of its own there.
    fn radix(&self, member: &Member, position: usize) -> Option<&Integer> {
        let child = &self.children[member.tuple[position] as usize];
        (child.tables.is_some() && member.is_own(position)).then_some(&child.count)
    }

    /// The tuple that has the member at `rank`, and that member's place among its members.
    fn unrank_tuple(&self, mut rank: Integer, context: &Context) -> Result<(Vec<u32>, Integer)> {
        let Tuples { kind, n, k } = self.set.tuples;
        let series = match &self.method {
            Method::Walk(series) => series,
            Method::Even { radix, weight } => {
                let (tuple_rank, place): (Integer, Integer) = rank.div_rem_ref(weight).into();
                let mut tuple = radix.digits(&tuple_rank, context)?;
                if kind != Kind::Sequence {
                    let mut unused = Unused::new(n, k);
                    tuple.iter_mut().for_each(|digit| *digit = unused.take_nth(*digit));
                }
                return Ok((tuple, place));
            }
        };
        // All that follows a prefix comes in multiples of the prefix's `weight`, so what is left
        // of the rank is kept as `rank * weight + place`, and only `rank` is searched.
        let (mut walk, mut place, mut weight) =
            (Walk::new(&self.set, series), Integer::new(), Integer::from(1));
        while walk.prefix.left() > 0 {
            walk.prepare(context)?;
            let mut from = 0;
            let child = loop {
                context.check()?;
                let child = walk.prefix.next_entry(from);
                let child =
                    child.ok_or_else(|| Error::internal("a nested count is inconsistent"))?;
                let size = walk.size(child);
                if rank < size {
                    break child;
                }
                (rank, from) = (rank - size, child + 1);
            };
            if let Some(factor) = walk.weight(child).filter(|&factor| *factor != 1) {
                let digit: Integer;
                (rank, digit) = rank.div_rem_ref(factor).into();
                place += digit * &weight;
                weight *= factor;
            }
            walk.take(child);
        }
        Ok((walk.prefix.entries, place))
    }

    /// The members of the tuples before `tuple`.
    fn members_before(&self, tuple: &[u32], context: &Context) -> Result<Integer> {
        let Tuples { kind, n, k } = self.set.tuples;
        let series = match &self.method {
            Method::Walk(series) => series,
            Method::Even { radix, weight } if kind == Kind::Sequence => {
                return Ok(radix.value(tuple, context)? * weight);
            }
            Method::Even { radix, weight } => {
                let mut unused = Unused::new(n, k);
                let digits: Vec<u32> = tuple.iter().map(|&child| unused.take(child)).collect();
                return Ok(radix.value(&digits, context)? * weight);
            }
        };
        let (mut walk, mut before, mut weight) =
            (Walk::new(&self.set, series), Integer::new(), Integer::from(1));
        for &entry in tuple {
            walk.prepare(context)?;
            let (mut passed, mut from) = (Integer::new(), 0);
            while let Some(child) = walk.prefix.next_entry(from).filter(|&child| child < entry) {
                context.check()?;
                (passed, from) = (passed + walk.size(child), child + 1);
            }
            before += passed * &weight;
            if let Some(factor) = walk.weight(entry) {
                weight *= factor;
            }
            walk.take(entry);
        }
        Ok(before)
    }
}
