//! One generation of the paper's experiment, beside the evaluation of its strings alone.
//!
//! A generation evaluates 100 children, so the aim is `generation` ≤ 2 × `evaluation`.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, criterion_group, criterion_main};
use twelvefold::Context;
use twelvefold::encoding::{Code, Encoding};
use twelvefold::evolve::{Goal, Objective, Search, Spip, Tallies};

/// A run starts afresh after this many generations, so that the early ones count too.
const RUN_LENGTH: u64 = 200;

/// Follows runs for this many `generations`, and returns the time spent on advancing, and that
/// spent on evaluating the same strings again.
fn follow(search: &Search, spip: &Spip, generations: u64) -> (Duration, Duration) {
    let (mut advancing, mut evaluating) = (Duration::ZERO, Duration::ZERO);
    let mut tallies = Tallies::default();
    for (repeat, first) in (0..generations).step_by(RUN_LENGTH as usize).enumerate() {
        let mut population = search.begin(spip, repeat).unwrap();
        for _ in first..generations.min(first + RUN_LENGTH) {
            let start = Instant::now();
            population.advance().unwrap();
            let advanced = Instant::now();
            for string in population.strings() {
                black_box(spip.evaluate(black_box(string), &mut tallies));
            }
            evaluating += advanced.elapsed();
            advancing += advanced - start;
        }
    }
    (advancing, evaluating)
}

fn generation(criterion: &mut Criterion) {
    let spip = Spip::random(1000, 65535, 1, &Context::new()).unwrap();
    for encoding in [Encoding::Rgs, Encoding::Factoradic, Encoding::Base] {
        for (radix, goal) in [(10, Goal::Maximize), (100, Goal::Minimize), (1000, Goal::Minimize)] {
            let code = Code::new(encoding, 1000).unwrap().with_radix(radix).unwrap();
            let search = Search::new(code, goal);
            let mut group = criterion.benchmark_group(format!("evolve/{encoding}/radix-{radix}"));
            group.sample_size(10).warm_up_time(Duration::from_millis(300));
            group.measurement_time(Duration::from_secs(2));
            group.bench_function("generation", |bencher| {
                bencher.iter_custom(|generations| follow(&search, &spip, generations).0);
            });
            group.bench_function("evaluation", |bencher| {
                bencher.iter_custom(|generations| follow(&search, &spip, generations).1);
            });
            group.finish();
        }
    }
}

criterion_group!(benches, generation);
criterion_main!(benches);
