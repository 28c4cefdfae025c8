//! Enumerators that build every object and sort, and rank formulas that take a term at a time.
//! They share nothing with the library.

use std::collections::HashMap;

use twelvefold::Integer;

pub type List = Vec<Vec<u32>>;

/// The words of length `k` over 1 to `n`, in lexicographic order.
pub fn words(n: u32, k: u32) -> List {
    let longer = |words: List, _| {
        words.iter().flat_map(|word| (1..=n).map(move |x| [&word[..], &[x]].concat())).collect()
    };
    (0..k).fold(vec![vec![]], longer)
}

pub fn compositions(n: u32) -> List {
    let starting =
        |first| compositions(n - first).into_iter().map(move |c| [vec![first], c].concat());
    if n == 0 { vec![vec![]] } else { (1..=n).flat_map(starting).collect() }
}

pub fn keep(list: &List, wanted: impl Fn(&[u32]) -> bool) -> List {
    list.iter().filter(|object| wanted(object)).cloned().collect()
}

/// Sorted by comparing from the end.
pub fn colex(mut list: List) -> List {
    list.sort_by(|a, b| a.iter().rev().cmp(b.iter().rev()));
    list
}

pub fn distinct(word: &[u32]) -> usize {
    (0..word.len()).filter(|&i| !word[..i].contains(&word[i])).count()
}

pub fn subset(n: u32, order: &str, rank: &Integer) -> Vec<u32> {
    let bit = |i: u32| rank.get_bit(i) != (order != "binary" && rank.get_bit(i + 1));
    (1..=n).filter(|&i| bit(if order == "gray-mirror" { i - 1 } else { n - i })).collect()
}

pub fn binomial(n: u32, k: u32) -> Integer {
    Integer::binomial_u(n, k).into()
}

pub fn colex_rank(combination: &[u32]) -> Integer {
    combination.iter().zip(1..).map(|(&element, i)| binomial(element - 1, i)).sum()
}

/// Counts the later combinations: those that first differ at each position.
pub fn combination_rank(n: u32, combination: &[u32]) -> Integer {
    let later = combination.iter().rev().zip(1..).map(|(&element, i)| binomial(n - element, i));
    binomial(n, combination.len() as u32) - 1 - later.sum::<Integer>()
}

pub fn arrangement_rank(n: u32, word: &[u32]) -> Integer {
    word.iter().enumerate().fold(Integer::new(), |rank, (i, &element)| {
        let smaller = word[..i].iter().filter(|&&earlier| earlier < element).count() as u32;
        rank * (n - i as u32) + (element - 1 - smaller)
    })
}

pub fn offset_rank(permutation: &[u32]) -> Integer {
    let (mut rank, mut later_sum) = (Integer::new(), 0);
    for i in (1..permutation.len()).rev() {
        let offset = permutation[..i].iter().filter(|&&x| x > permutation[i]).count();
        rank = rank * (i + 1) + if later_sum % 2 == 0 { offset } else { i - offset };
        later_sum += offset;
    }
    rank
}

/// The rank of a word among the arrangements of its own letters, built up from the end.
pub fn repeated_rank(word: &[u32]) -> Integer {
    let (mut rank, mut count) = (Integer::new(), Integer::from(1));
    for i in (0..word.len()).rev() {
        let smaller = word[i..].iter().filter(|&&x| x < word[i]).count();
        let equal = word[i..].iter().filter(|&&x| x == word[i]).count();
        rank += count.clone() * smaller / equal;
        count = count * (word.len() - i) / equal;
    }
    rank
}

/// The rank among the words over `n` symbols with as many distinct ones.
pub fn symbols_rank(n: u32, word: &[u32]) -> Integer {
    let wanted = distinct(word);
    // ways[d]: to fill the positions after this one, with d symbols seen.
    let mut ways: Vec<Integer> = (0..wanted + 2).map(|d| Integer::from(d == wanted)).collect();
    let mut rank = Integer::new();
    for i in (0..word.len()).rev() {
        let seen = distinct(&word[..i]);
        for symbol in 1..word[i] {
            rank += &ways[seen + usize::from(!word[..i].contains(&symbol))];
        }
        for d in 0..=wanted {
            ways[d] = ways[d].clone() * d + ways[d + 1].clone() * (n - d as u32);
        }
    }
    rank
}

/// Ranks of integer partitions, from a table over everything.
pub struct PartitionTable {
    exactly: bool,
    ascending: bool,
    known: HashMap<(u32, u32, u32), Integer>,
}

impl PartitionTable {
    pub fn new(exactly: bool, ascending: bool) -> Self {
        Self { exactly, ascending, known: HashMap::new() }
    }

    /// The ways to make `sum` in `slots`, going on from the part `bound`.
    fn ways(&mut self, sum: u32, slots: u32, bound: u32) -> Integer {
        if sum == 0 {
            return Integer::from(!self.exactly || slots == 0);
        }
        let slots = if self.exactly { slots } else { slots.min(sum) };
        let bound = if self.ascending { bound } else { bound.min(sum) };
        if slots == 0 || bound == 0 || bound > sum {
            return Integer::new();
        }
        if let Some(ways) = self.known.get(&(sum, slots, bound)) {
            return ways.clone();
        }
        let next = if self.ascending { bound + 1 } else { bound - 1 };
        let ways = self.ways(sum - bound, slots - 1, bound) + self.ways(sum, slots, next);
        self.known.insert((sum, slots, bound), ways.clone());
        ways
    }

    pub fn rank(&mut self, mut slots: u32, descending: &[u32]) -> Integer {
        let mut parts = descending.to_vec();
        if self.ascending {
            parts.reverse();
        }
        let (mut rank, mut sum, mut least) = (Integer::new(), parts.iter().sum::<u32>(), 1);
        for part in parts {
            slots -= 1;
            for smaller in least..part {
                rank += self.ways(sum - smaller, slots, smaller);
            }
            (sum, least) = (sum - part, if self.ascending { part } else { 1 });
        }
        rank
    }
}
