//! The fast paths against the plain definitions.

use super::*;
use crate::random::{Purpose, Stream};

fn relabelled(mut string: Vec<u32>) -> Vec<u32> {
    relabel(&mut string);
    string
}

/// A growth string in which about `percent` of the digits open a block.
fn growth_string(code: Code, percent: u32, stream: &mut Stream) -> Vec<u32> {
    let mut blocks = 0;
    let digit = |_| {
        let opens = blocks == 0 || (blocks < code.radix() && stream.below(100) < percent);
        blocks += u32::from(opens);
        if opens { blocks - 1 } else { stream.below(blocks) }
    };
    (0..code.n()).map(digit).collect()
}

#[test]
fn repairs_agree_with_relabelling_from_scratch() {
    let mut stream = Stream::new(1, Purpose::Encoding, 0);
    for (n, radix) in [(2, 2), (5, 3), (9, 9), (65, 4), (130, 130), (600, 20), (600, 9000)] {
        let code = Code::new(Encoding::Rgs, n).unwrap().with_radix(radix).unwrap();
        let mut operators = code.operators(0).unwrap();
        for _ in 0..300 {
            let [first, second] =
                [(); 2].map(|()| growth_string(code, stream.below(101), &mut stream));
            let cut = 1 + stream.below(n as u32 - 1) as usize;
            let (mut one, mut other) = (first.clone(), second.clone());
            operators.cross_at(&mut one, &mut other, cut).unwrap();
            assert_eq!(one, relabelled([&first[..cut], &second[cut..]].concat()));
            assert_eq!(other, relabelled([&second[..cut], &first[cut..]].concat()));

            let digit = stream.below(code.choices(cut, first[..cut].iter().max().unwrap() + 1));
            let (mut mutant, mut plain) = (first.clone(), first);
            operators.mutate_at(&mut mutant, cut, digit).unwrap();
            plain[cut] = digit;
            assert_eq!(mutant, relabelled(plain));
        }
    }
}

#[test]
fn a_mating_is_a_crossover_and_two_mutations() {
    let mut stream = Stream::new(2, Purpose::Encoding, 0);
    for (encoding, _) in Encoding::NAMED {
        let code = Code::new(encoding, 40).unwrap().with_radix(12).unwrap();
        let (mut fused, mut plain) = (code.operators(5).unwrap(), code.operators(5).unwrap());
        for _ in 0..100 {
            let (mut first, mut second, mut one, mut other) = ([0; 40], [0; 40], [0; 40], [0; 40]);
            code.draw_digits(&mut stream, &mut first);
            code.draw_digits(&mut stream, &mut second);
            fused.mate([&first, &second], [&mut one, &mut other]);
            plain.cross(&mut first, &mut second).unwrap();
            plain.mutate(&mut first).unwrap();
            plain.mutate(&mut second).unwrap();
            assert_eq!((one, other), (first, second));
        }
    }
}

/// The paper's rule, on a plain list.
fn naive_eulerian(factoradic: &[u32]) -> Vec<u32> {
    let mut list: Vec<u32> = Vec::new();
    for (i, &digit) in factoradic.iter().enumerate() {
        let seen = |digit: u32| factoradic[..i].contains(&digit);
        let alike_below = (1..digit).filter(|&lower| seen(lower) == seen(digit)).count();
        let is_ascent = |gap: usize| gap > 0 && list[gap - 1] < list[gap];
        let mut gaps = (0..i).rev().filter(|&gap| is_ascent(gap) == seen(digit));
        let gap = if digit == 0 { i } else { gaps.nth(alike_below).unwrap() };
        list.insert(gap, (factoradic.len() - i) as u32);
    }
    list
}

#[test]
fn the_eulerian_bijection_follows_its_definition() {
    let mut stream = Stream::new(3, Purpose::Encoding, 0);
    for n in (0..40).chain([64, 65, 150]) {
        for radix in [1, 2, 7, 1000] {
            let code = Code::new(Encoding::Factoradic, n).unwrap().with_radix(radix).unwrap();
            let mut factoradic = vec![0; n];
            code.draw_digits(&mut stream, &mut factoradic);
            let permutation = to_eulerian(&factoradic).unwrap();
            assert_eq!(permutation, naive_eulerian(&factoradic));
            assert_eq!(from_eulerian(&permutation).unwrap(), factoradic);
            let ascents = permutation.windows(2).filter(|pair| pair[0] < pair[1]).count();
            assert_eq!(ascents, relabel(&mut factoradic).saturating_sub(1));
        }
    }
}
