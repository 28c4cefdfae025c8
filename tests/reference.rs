//! The paper's six variants agree with `auto`, and with the paper.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use rug::integer::Order;
use twelvefold::{Builder, Context, Engine, ErrorKind, Family, Integer};

const VARIANTS: [Engine; 6] =
    [Engine::V1, Engine::V2, Engine::V3, Engine::V4, Engine::V5, Engine::V6];

fn sets(n: u64) -> Builder {
    Family::builder("set-partition").n(n)
}

fn ordered(n: u64) -> Builder {
    Family::builder("ordered-partition").n(n)
}

fn threads(threads: usize) -> Context {
    Context::new().with_threads(threads).unwrap()
}

/// Each variant counts, unranks and ranks as `auto` does, at the ranks chosen from the count.
fn agree(builder: Builder, ranks: impl Fn(&Integer) -> Vec<Integer>) {
    let auto = builder.clone().build().unwrap();
    let count = auto.count().unwrap();
    let unrank = |rank: Integer| (auto.unrank(&rank).unwrap(), rank);
    let expected: Vec<_> = ranks(count).into_iter().map(unrank).collect();
    for variant in VARIANTS {
        let family = builder.clone().engine(variant).build().unwrap();
        family.prepare().unwrap();
        assert_eq!(family.count().unwrap(), count, "{variant} on {family}");
        for (object, rank) in &expected {
            assert_eq!(family.unrank(rank).unwrap(), *object, "{variant} on {family} at {rank}");
            assert_eq!(family.rank(object).unwrap(), *rank, "{variant} on {family}");
        }
    }
}

fn every(count: &Integer) -> Vec<Integer> {
    (0..count.to_u32().unwrap()).map(Integer::from).collect()
}

fn seeded(seed: u64, count: &Integer) -> Integer {
    let mut generator = ChaCha8Rng::seed_from_u64(seed);
    let words: Vec<_> =
        (0..count.significant_bits() / 64 + 2).map(|_| generator.next_u64()).collect();
    Integer::from_digits(&words, Order::Lsf) % count
}

#[test]
fn every_rank_at_small_n() {
    for n in 0..=7 {
        agree(sets(n), every);
        for k in 0..=n + 1 {
            agree(sets(n).k(k), every);
            agree(sets(n).max_k(k), every);
        }
    }
    for n in 0..=5 {
        agree(ordered(n), every);
        (0..=n + 1).for_each(|k| agree(ordered(n).k(k), every));
    }
}

#[test]
fn first_last_and_seeded_ranks_at_middle_n() {
    let ranks = |count: &Integer| {
        vec![Integer::new(), count.clone() - 1, seeded(1, count), seeded(2, count)]
    };
    for n in [31, 64] {
        agree(sets(n), ranks);
        agree(ordered(n), ranks);
        for k in [1, 2, 3, n / 4, n / 2, n - 1, n] {
            for builder in [sets(n).k(k), sets(n).max_k(k), ordered(n).k(k)] {
                agree(builder, ranks);
            }
        }
    }
}

#[test]
fn seeded_ranks_at_the_size_of_the_paper() {
    for k in [2, 197, 992] {
        agree(sets(1000).k(k).context(threads(2)), |count| vec![seeded(k, count)]);
    }
}

/// At this size the first blocks hand their next column to a second thread, and the last do not.
#[test]
fn the_second_thread_changes_nothing() {
    for builder in [sets(700).max_k(90), ordered(720).k(90)] {
        let [alone, paired] = [1, 2].map(|count| {
            builder.clone().engine(Engine::V5).context(threads(count)).build().unwrap()
        });
        let rank = seeded(3, alone.count().unwrap());
        let object = paired.unrank(&rank).unwrap();
        assert_eq!(alone.rank(&object).unwrap(), rank);
        assert_eq!(builder.build().unwrap().rank(&object).unwrap(), rank);
    }
}

/// Curiel and Genitrini's Table 2, and the five partitions of their section 2.2 that start with 1 3.
#[test]
fn the_examples_of_the_paper() {
    for variant in VARIANTS {
        let family = sets(5).k(3).engine(variant).build().unwrap();
        let all: Vec<_> =
            (0..25).map(|rank| family.unrank(&rank.into()).unwrap().to_string()).collect();
        assert_eq!([&all[0], &all[16], &all[24]], ["1/2/3 4 5", "1 3 4/2/5", "1 5/2 4/3"]);
        assert_eq!(all.iter().filter(|text| text.starts_with("1 3")).count(), 5);
        // The bound printed in Proposition 16 would give 36.
        let at_most = sets(5).max_k(3).engine(variant).build().unwrap();
        at_most.prepare().unwrap();
        assert_eq!(*at_most.count().unwrap(), 41);
    }
}

#[test]
fn v6_refuses_a_table_that_will_not_fit() {
    let builder = sets(1000).k(197).context(Context::new().with_max_memory(16 << 20));
    builder.clone().engine(Engine::V5).build().unwrap().prepare().unwrap();
    let refusal = builder.engine(Engine::V6).build().unwrap().prepare().unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Memory);
    let absurd = sets(1_000_000_000).k(50_000_000).engine(Engine::V6).build().unwrap();
    assert_eq!(absurd.prepare().unwrap_err().kind(), ErrorKind::Memory);
}

#[test]
fn a_search_can_be_cancelled() {
    let context = Context::new();
    let family = sets(40).k(9).engine(Engine::V1).context(context.clone()).build().unwrap();
    family.prepare().unwrap();
    context.cancel();
    assert_eq!(family.unrank(&Integer::from(5)).unwrap_err().kind(), ErrorKind::Cancelled);
}
