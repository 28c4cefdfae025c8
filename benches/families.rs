//! Times every family through the public API.
//!
//! Filter by name: `cargo bench --bench families -- subset`.

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use twelvefold::nested::Spec;
use twelvefold::{Builder, Context, Family, Integer, Selection};

/// The rows of one timed list or draw.
const ROWS: usize = 10_000;

/// A family of this name whose objects have some hundreds of numbers.
fn typical(name: &str) -> Builder {
    let builder = Family::builder(name);
    match name {
        "nested" => {
            let letters: Vec<String> = ('a'..='z').map(String::from).collect();
            let word = serde_json::json!({"kind": "permutation", "k": 8, "of": letters});
            let tree = serde_json::json!({
                "kind": "sequence", "k": 20, "repeats": "independent", "of": [word],
            });
            builder.spec(Spec::from_json(&tree.to_string()).unwrap())
        }
        "subset" | "permutation" => builder.n(300),
        // At most one ball to a box.
        "case-2" | "case-5" | "case-8" | "case-11" => builder.n(70).k(300),
        _ => builder.n(300).k(70),
    }
}

/// A rank with no pattern in its digits.
fn inner_rank(family: &Family) -> Integer {
    family.count().unwrap().clone() * 1_000_003u32 / 2_718_281u32
}

fn every_family(criterion: &mut Criterion) {
    for name in Family::names() {
        let mut group = criterion.benchmark_group(name);
        let family = typical(name).build().unwrap();
        let rank = inner_rank(&family);
        let object = family.unrank(&rank).unwrap();
        group.bench_function("count", |bencher| {
            bencher.iter(|| typical(name).build().unwrap().count().unwrap().clone());
        });
        group.bench_function("unrank", |bencher| bencher.iter(|| family.unrank(&rank).unwrap()));
        group.bench_function("rank", |bencher| bencher.iter(|| family.rank(&object).unwrap()));

        let mut cells = vec![0u16; ROWS * family.layout().width()];
        let list = Selection::list().start(&rank).count(ROWS);
        for (verb, selection) in [("list", list), ("sample", Selection::sample(1).count(ROWS))] {
            let rows = family.select(&selection).unwrap().remaining().to_u64().unwrap();
            group.throughput(Throughput::Elements(rows)).bench_function(verb, |bencher| {
                bencher.iter(|| family.select(&selection).unwrap().fill(&mut cells, 1).unwrap());
            });
        }
        group.finish();
    }
}

/// One set partition from nothing: the threads, the tables and the search.
fn cold_unrank(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("cold-unrank");
    for (n, k) in [(1000, 17), (1000, 197), (1000, 497), (3000, 480)] {
        let builder = || Family::builder("set-partition").n(n).k(k);
        let rank = inner_rank(&builder().build().unwrap());
        group.bench_function(format!("n={n} k={k}"), |bencher| {
            bencher.iter(|| builder().build().unwrap().unrank(&rank).unwrap());
        });
    }
    group.finish();
}

/// Many ranks on shared tables, on one thread and on all.
fn bulk_unrank(criterion: &mut Criterion) {
    const RANKS: u32 = 64;
    let mut group = criterion.benchmark_group("bulk-unrank");
    group.throughput(Throughput::Elements(RANKS.into()));
    let family = Family::builder("set-partition").n(1000).k(197).build().unwrap();
    let highest = inner_rank(&family);
    let ranks: Vec<Integer> = (1..=RANKS).map(|share| highest.clone() * share / RANKS).collect();
    let mut thread_counts = vec![1, Context::new().threads()];
    thread_counts.dedup();
    for threads in thread_counts {
        let family = family.with_context(Context::new().with_threads(threads).unwrap());
        group.bench_function(BenchmarkId::new("threads", threads), |bencher| {
            bencher.iter(|| family.unrank_many(&ranks).unwrap());
        });
    }
    group.finish();
}

fn brief() -> Criterion {
    let criterion = Criterion::default().sample_size(10);
    criterion.warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1))
}

criterion_group! {
    name = benches;
    config = brief();
    targets = every_family, cold_unrank, bulk_unrank
}
criterion_main!(benches);
