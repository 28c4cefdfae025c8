//! The laws that every family obeys, in every order. A new family needs a line in each table.

use std::collections::{HashMap, HashSet};

use twelvefold::nested::Spec;
use twelvefold::{Context, ErrorKind, Family, Integer, Method, Object, Selection, Shape};

/// Families small enough to check whole. `a|b` stands for a line with each, and `?` for absence.
const SMALL: &[&str] = &[
    "set-partition n=0|1|5 k=?|0|1|3|5|6 order=lex|rgs",
    "set-partition n=0|5 max-k=0|1|3|7 order=lex|rgs",
    "set-partition n=6 k=?|2 min-size=?|2 max-size=2|3 order=lex|rgs",
    "set-partition n=6 sizes=3,1,2|2,2,2|1,1,4 order=lex|rgs",
    "set-partition n=5 k=2|3|5 balanced=yes order=lex|rgs",
    "ordered-partition n=0|1|4 k=?|0|1|2|4|5",
    "integer-partition n=0|1|9 k=?|0|1|4|10 order=lex|ascending",
    "integer-partition n=0|9 max-k=0|3|12 order=lex|ascending",
    "composition n=0|1|6 k=?|0|1|3|7 order=lex|colex",
    "composition n=0|4 k=0|1|3 weak=yes order=lex|colex",
    "combination n=0|1|6 k=0|1|3|6|7 order=lex|colex",
    "multiset n=0|1|4 k=0|1|3",
    "permutation n=0|1|4 order=lex|offset",
    "permutation n=0|5 k=0|2|6",
    "permutation counts=2,1,2|3|1,1,1",
    "subset n=0|1|5 order=binary|gray|gray-mirror",
    "sequence n=0|1|3 k=0|1|3 symbols=?|0|2",
    "factoradic n=0|1|4 k=?|1|2|5",
    "factoradic n=5 max-k=1|2",
    "factoradic n=5 radix=1|3",
    "nested spec=sequence|permutation|combination|multiset repeats=shared|independent",
    "case-1|case-2|case-3|case-4|case-5|case-6 n=0|2|3 k=0|3",
    "case-7|case-8|case-9|case-10|case-11|case-12 n=0|2|5 k=0|3",
];

/// Families of more than [`LONG_RUN`] times two objects, most of more than 2⁶⁴.
const LARGE: &[&str] = &[
    "set-partition n=40 k=?|2|9|35 order=lex|rgs",
    "set-partition n=30 max-k=4 order=lex|rgs",
    "set-partition n=16 k=4 balanced=yes order=lex|rgs",
    "set-partition n=18 min-size=2 max-size=4 order=lex|rgs",
    "ordered-partition n=30 k=?|6",
    "integer-partition n=90 k=?|20 order=lex|ascending",
    "composition n=70 k=?|30 order=lex|colex",
    "combination n=80 k=36 order=lex|colex",
    "multiset n=40 k=40",
    "permutation n=30 order=lex|offset",
    "permutation n=300 k=24",
    "permutation counts=9,8,7,6",
    "subset n=70 order=binary|gray|gray-mirror",
    "sequence n=9 k=30 symbols=?|5",
    "factoradic n=30 k=?|12",
];

/// Enough objects for several chunks.
const LONG_RUN: usize = 7000;

fn families(table: &[&str]) -> Vec<Family> {
    let mut families = Vec::new();
    for line in table {
        let mut choices = vec![Vec::new()];
        for word in line.split(' ') {
            let (key, values) = word.split_once('=').unwrap_or(("family", word));
            let with = |so_far: &Vec<_>, value| [so_far.as_slice(), &[(key, value)]].concat();
            let extended = choices.iter().flat_map(|c| values.split('|').map(move |v| with(c, v)));
            choices = extended.collect();
        }
        families.extend(choices.iter().map(|settings| build(settings)));
    }
    families
}

fn build(settings: &[(&str, &str)]) -> Family {
    let mut builder = Family::builder(settings[0].1);
    for &(key, value) in settings[1..].iter().filter(|(_, value)| *value != "?") {
        let number = || value.parse().unwrap();
        let list = || value.split(',').map(|number| number.parse().unwrap());
        builder = match key {
            "n" => builder.n(number()),
            "k" => builder.k(number()),
            "max-k" => builder.max_k(number()),
            "min-size" => builder.min_size(number()),
            "max-size" => builder.max_size(number()),
            "symbols" => builder.symbols(number()),
            "radix" => builder.radix(number()),
            "sizes" => builder.sizes(list()),
            "counts" => builder.counts(list()),
            "balanced" => builder.balanced(true),
            "weak" => builder.weak(true),
            "order" => builder.order(value),
            "spec" => builder,
            "repeats" => builder.spec(spec(settings[1].1, value)),
            _ => panic!("unknown parameter {key}"),
        };
    }
    builder.build().unwrap_or_else(|error| panic!("{settings:?}: {error}"))
}

fn spec(kind: &str, repeats: &str) -> Spec {
    let children = r#"[{"kind": "permutation", "of": ["a", "b"]},
                       {"kind": "combination", "k": 1, "of": ["c", "d", "e"]}, "f"]"#;
    let text = format!(r#"{{"kind": "{kind}", "k": 2, "repeats": "{repeats}", "of": {children}}}"#);
    Spec::from_json(&text).unwrap()
}

fn objects(family: &Family, selection: &Selection) -> Vec<Object> {
    let run = family.select(selection).unwrap();
    let length = run.remaining().clone();
    let objects: Vec<Object> = run.into_iter().map(Result::unwrap).collect();
    assert_eq!(length, objects.len(), "{family:?} {selection:?}");
    objects
}

/// The rows of a selection, filled `rows_at_once` at a time.
fn rows(family: &Family, selection: &Selection, rows_at_once: usize) -> Vec<u64> {
    let (mut run, width) = (family.select(selection).unwrap(), family.layout().width());
    let mut cells = vec![u64::MAX; run.remaining().to_usize().unwrap() * width];
    for batch in cells.chunks_mut((rows_at_once * width).max(1)) {
        assert_eq!(run.fill(batch, 1).unwrap() * width, batch.len());
    }
    cells
}

/// An object as a row, from the definition of the layouts.
fn row(family: &Family, object: &Object) -> Vec<u64> {
    let mut row = vec![0; family.layout().width()];
    match family.layout().shape() {
        Shape::Subset => object.values().iter().for_each(|&element| row[element as usize - 1] = 1),
        shape if shape.has_blocks() => {
            for (label, block) in (0..).zip(object.blocks()) {
                block.iter().for_each(|&element| row[element as usize - 1] = label);
            }
        }
        _ => row.iter_mut().zip(object.values()).for_each(|(cell, &value)| *cell = value.into()),
    }
    row
}

fn samplings(count: usize) -> [Selection; 3] {
    let direct = Selection::sample(7).count(count);
    [direct.clone(), direct.clone().method(Method::Unrank), direct.distinct(true)]
}

#[test]
fn the_table_has_every_family_in_every_order() {
    let covered: HashSet<_> = families(SMALL).iter().map(|f| (f.name(), f.order())).collect();
    for name in Family::names() {
        for order in Family::orders(name).unwrap() {
            assert!(covered.contains(&(name, order)), "add {name} in {order} order to SMALL");
        }
    }
}

#[test]
fn counting_listing_ranking_and_unranking_agree() {
    for family in families(SMALL) {
        // Counted before any table exists, so that the count is not the ranker's.
        let count = family.count().unwrap().clone();
        let listed = objects(&family, &Selection::list());
        assert_eq!(count, listed.len(), "{family:?}");
        assert_eq!(count, *family.count().unwrap(), "{family:?}");
        assert_eq!(family.is_empty(), listed.is_empty(), "{family:?}");
        assert_eq!(listed.iter().collect::<HashSet<_>>().len(), listed.len(), "{family:?}");

        let ranks: Vec<Integer> = (0..listed.len()).map(Integer::from).collect();
        assert_eq!(family.unrank_many(&ranks).unwrap(), listed, "{family:?}");
        assert_eq!(family.rank_many(&listed).unwrap(), ranks, "{family:?}");
        for beyond in [count, Integer::from(-1)] {
            assert_eq!(family.unrank(&beyond).unwrap_err().kind(), ErrorKind::OutOfRange);
        }
    }
}

#[test]
fn a_list_may_start_anywhere() {
    for family in families(SMALL) {
        let listed = objects(&family, &Selection::list());
        for start in 0..listed.len() {
            let expected = &listed[start..listed.len().min(start + 3)];
            let selection = Selection::list().start(start).count(3);
            assert_eq!(objects(&family, &selection), expected, "{family:?} from {start}");
        }
    }
}

#[test]
fn rows_are_the_objects_and_fit_the_layout() {
    for family in families(SMALL).iter().filter(|family| !family.is_empty()) {
        for selection in [Selection::list(), Selection::sample(3).count(20)] {
            let expected: Vec<u64> =
                objects(family, &selection).iter().flat_map(|object| row(family, object)).collect();
            assert_eq!(rows(family, &selection, 1000), expected, "{family:?}");
            let largest = u64::from(family.layout().largest_in_row());
            assert!(expected.iter().all(|&cell| cell <= largest), "{family:?}");
        }
    }
}

#[test]
fn samples_are_uniform_members() {
    const EACH: usize = 30;
    for family in families(SMALL) {
        let listed = objects(&family, &Selection::list());
        let [direct, by_rank, _] = samplings(EACH * listed.len());
        if listed.is_empty() {
            assert_eq!(family.sample(7, 0).unwrap_err().kind(), ErrorKind::Input, "{family:?}");
            continue;
        }
        // Unranking is checked above, so one size is enough to try the draw of a rank.
        for selection in [Some(direct), (listed.len() == 20).then_some(by_rank)].iter().flatten() {
            let mut seen: HashMap<&Object, f64> = listed.iter().map(|o| (o, 0.0)).collect();
            for sample in objects(&family, selection) {
                *seen.get_mut(&sample).unwrap_or_else(|| panic!("{sample} in {family:?}")) += 1.0;
            }
            let (each, freedom) = (EACH as f64, (listed.len() - 1) as f64);
            let chi_square: f64 = seen.values().map(|times| (times - each).powi(2) / each).sum();
            // Laurent and Massart's bound: a uniform sampler passes but for a chance of e^-16.
            assert!(chi_square <= freedom + 8.0 * freedom.sqrt() + 32.0, "{family:?}");
            assert!(seen.values().all(|&times| times > 0.0), "{family:?} misses an object");
        }
    }
}

#[test]
fn distinct_samples_exhaust_the_family() {
    for family in families(SMALL).iter().filter(|family| !family.is_empty()) {
        let listed: HashSet<Object> = objects(family, &Selection::list()).into_iter().collect();
        let all = Selection::sample(7).count(listed.len()).distinct(true);
        assert_eq!(objects(family, &all).into_iter().collect::<HashSet<_>>(), listed, "{family:?}");
        let too_many = family.select(&all.count(listed.len() + 1));
        assert_eq!(too_many.unwrap_err().kind(), ErrorKind::Input);
    }
}

#[test]
fn shards_and_skips_concatenate() {
    for family in families(SMALL).iter().filter(|family| !family.is_empty()) {
        let count = family.count().unwrap().to_usize().unwrap().min(11);
        for selection in samplings(count).into_iter().chain([Selection::list()]) {
            let whole = objects(family, &selection);
            let shard = |index| objects(family, &selection.clone().shard(index, 3));
            assert_eq!((0..3).flat_map(shard).collect::<Vec<_>>(), whole, "{family:?}");
            assert_eq!(objects(family, &selection.skip(1)), whole[1..], "{family:?}");
        }
    }
}

#[test]
fn steps_jumps_and_threads_agree_with_unranking() {
    for family in families(LARGE) {
        let (count, width) = (family.count().unwrap().clone(), family.layout().width());
        let start = Integer::from(&count / 3);
        let selection = Selection::list().start(&start).count(LONG_RUN);
        let with_threads =
            |threads| family.with_context(Context::new().with_threads(threads).unwrap());
        let stepped = rows(&with_threads(1), &selection, LONG_RUN);
        for offset in [0, 1, 1234, LONG_RUN - 1] {
            let rank = Integer::from(&start + offset as u64);
            let object = family.unrank(&rank).unwrap();
            assert_eq!(stepped[offset * width..][..width], row(&family, &object), "{family:?}");
            assert_eq!(family.rank(&object).unwrap(), rank, "{family:?}");
        }
        // A call starts with a jump over what the call before it delivered.
        for (threads, rows_at_once) in [(2, LONG_RUN / 2 + 1), (7, LONG_RUN)] {
            let jumped = rows(&with_threads(threads), &selection, rows_at_once);
            assert!(jumped == stepped, "{family:?} on {threads} threads");
        }
        let end = objects(&family, &Selection::list().start(Integer::from(&count - 200)));
        assert_eq!(end[199], family.unrank(&(count - 1)).unwrap(), "{family:?}");
    }
}

#[test]
fn samples_of_large_families_are_members_whatever_the_threads() {
    for family in families(LARGE) {
        for (selection, count) in samplings(0).into_iter().zip([200, 8, 8]) {
            let selection = selection.count(count);
            let drawn = objects(&family, &selection);
            assert!(drawn.iter().all(|object| family.contains(object)), "{family:?}");
            let expected: Vec<u64> = drawn.iter().flat_map(|object| row(&family, object)).collect();
            for threads in [1, 2, 7] {
                let family = family.with_context(Context::new().with_threads(threads).unwrap());
                assert!(rows(&family, &selection, count) == expected, "{family:?} {selection:?}");
            }
        }
    }
}
