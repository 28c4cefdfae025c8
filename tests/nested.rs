//! Nested sets and thinning through the public interface. The numbered examples are from
//! Grebennik and Lytvynenko's paper on the random generation of k-sets.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use twelvefold::nested::{Spec, Thinned};
use twelvefold::{Context, ErrorKind, Family, Integer, Layout, Object};

fn family(spec: &Value) -> Family {
    Family::builder("nested").spec(spec.to_string().parse().unwrap()).build().unwrap()
}

fn spell(layout: &Layout, object: &Object) -> String {
    object.values().iter().map(|&symbol| layout.symbols()[symbol as usize - 1].as_str()).collect()
}

fn thin(spec: &Value, seed: u64) -> impl Iterator<Item = String> + use<> {
    let members = Thinned::new(&spec.to_string().parse().unwrap(), seed, &Context::new()).unwrap();
    let layout = members.layout().clone();
    members.map(move |member| spell(&layout, &member.unwrap()))
}

fn example_1() -> Value {
    json!({"kind": "permutation", "k": 2, "depth_percent": [75, 60], "of": ["1", "2", "3", "4"]})
}

fn example_2() -> Value {
    json!({"kind": "permutation", "of": [
        {"kind": "permutation", "percent": 50, "of": ["c", "d", "e"]},
        {"kind": "permutation", "percent": 50, "of": ["f", "g"]},
    ]})
}

fn numbered(count: usize) -> Vec<String> {
    (0..count).map(|number| number.to_string()).collect()
}

#[test]
fn example_1_keeps_three_first_entries_and_two_second_entries_for_each() {
    assert_eq!(*family(&example_1()).count().unwrap(), 12);
    let mut seen = BTreeMap::<String, u32>::new();
    for seed in 0..400 {
        let words: Vec<String> = thin(&example_1(), seed).collect();
        let runs: Vec<usize> = words.chunk_by(|a, b| a[..1] == b[..1]).map(<[_]>::len).collect();
        assert_eq!(runs, [2, 2, 2]);
        words.into_iter().for_each(|word| *seen.entry(word).or_default() += 1);
    }
    // Each of the 12 is kept half of the time; 50 is five standard deviations.
    assert!(seen.len() == 12 && seen.values().all(|times| times.abs_diff(200) < 50), "{seen:?}");
}

#[test]
fn example_2_has_24_members_and_can_be_thinned_as_in_the_paper() {
    assert_eq!(*family(&example_2()).count().unwrap(), 24);
    let outcomes: BTreeSet<Vec<String>> =
        (0..8000).map(|seed| thin(&example_2(), seed).collect()).collect();
    assert!(outcomes.iter().all(|words| words.len() == 6));
    assert!(
        outcomes
            .iter()
            .any(|words| *words == ["cdefg", "dcefg", "ecdfg", "gfced", "gfdec", "gfedc"])
    );
}

#[test]
fn seeds_are_pinned() {
    let joined = |spec: &Value, count| thin(spec, 7).take(count).collect::<Vec<_>>().join(" ");
    assert_eq!(joined(&example_1(), 9), "13 14 31 34 41 42");
    assert_eq!(joined(&example_2(), 9), "cedfg dcefg decfg gfcde gfced gfedc");
    // Past 2^32 members the draws take another path. The set is streamed, never listed.
    let huge = json!({"kind": "sequence", "k": 40, "percent": 12.5, "of": ["0", "1"]});
    assert_eq!(joined(&huge, 2).replace(&"0".repeat(32), ""), "00000101 00001001");
}

#[test]
fn thinning_does_not_search_branches_that_must_die() {
    assert_eq!(thin(&json!({"kind": "combination", "of": numbered(80)}), 0).count(), 1);
    let mut shares = vec![100; 30];
    shares[29] = 10;
    let spec = json!({"kind": "permutation", "depth_percent": shares, "of": numbered(30)});
    assert_eq!(thin(&spec, 0).count(), 0);
}

#[test]
fn a_permutation_of_200_unequal_children_is_counted_and_ranked() {
    let child = |at: u32| {
        let symbols: Vec<String> = (0..=at).map(|symbol| format!("{at}.{symbol}")).collect();
        json!({"kind": "combination", "k": 1, "of": symbols})
    };
    let children: Vec<Value> = (0..200).map(child).collect();
    let whole = family(&json!({"kind": "permutation", "of": children}));
    assert_eq!(*whole.count().unwrap(), Integer::from(Integer::factorial(200)).square());
    for family in [whole, family(&json!({"kind": "permutation", "k": 50, "of": children}))] {
        let rank = Integer::from(family.count().unwrap() * 5u32) / 7u32;
        assert_eq!(family.rank(&family.unrank(&rank).unwrap()).unwrap(), rank);
    }
}

#[test]
fn a_word_with_several_derivations_has_the_least_rank() {
    let family = family(&json!({"kind": "permutation", "of": ["a", "b", "a"]}));
    let words = (0..6).map(|rank| family.unrank(&rank.into()).unwrap());
    let ranks: Vec<Integer> = words.map(|word| family.rank(&word).unwrap()).collect();
    assert_eq!(ranks, [0, 1, 2, 2, 1, 0]);
}

#[test]
fn a_list_goes_on_from_its_own_derivation_of_a_word() {
    let spec = json!({"kind": "permutation", "of": ["a", "b", "a", "a", "c", "b", "a", "c"]});
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("spec.json"), spec.to_string()).unwrap();
    let family = family(&spec);
    let word = |rank: u32| spell(family.layout(), &family.unrank(&rank.into()).unwrap());
    let expected: Vec<String> = (25_000..40_320).map(word).collect();
    for threads in ["1", "3"] {
        let mut list = std::process::Command::new(env!("CARGO_BIN_EXE_twelvefold"));
        list.args([
            "list",
            "nested",
            "--spec",
            "spec.json",
            "--from",
            "25000",
            "--threads",
            threads,
        ]);
        let output = list.current_dir(folder.path()).output().unwrap().stdout;
        assert!(String::from_utf8(output).unwrap().replace(' ', "").lines().eq(&expected));
    }
}

#[test]
fn a_search_without_end_is_refused() {
    let mut symbols = vec!["a"; 60];
    symbols.extend(["b", "c"]);
    let family = family(&json!({"kind": "permutation", "of": symbols}));
    let word = family.layout().parse(&("a ".repeat(60) + "b b")).unwrap();
    assert!(family.rank(&word).unwrap_err().to_string().contains("too many ways"));
}

#[test]
fn nesting_works_up_to_its_limit() {
    let nest = |depth| {
        r#"{"kind":"permutation","of":["a","#.repeat(depth) + r#""b""# + &"]}".repeat(depth)
    };
    let spec = Spec::from_json(&nest(60)).unwrap();
    assert_eq!(Spec::from_json(&spec.to_json()).unwrap(), spec);
    let family = Family::builder("nested").spec(spec.clone()).build().unwrap();
    assert_eq!(*family.count().unwrap(), 1u64 << 60);
    assert_eq!(family.rank(&family.unrank(&0.into()).unwrap()).unwrap(), 0);
    assert_eq!(Thinned::new(&spec, 0, &Context::new()).unwrap().take(5).count(), 5);
    for text in [nest(61), nest(100_000)] {
        assert!(Spec::from_json(&text).unwrap_err().to_string().contains("limit of 60 levels"));
    }
}

#[test]
fn absurd_sizes_are_refused_before_any_work() {
    let power =
        |k: u64, of: Value| json!({"kind": "sequence", "k": k, "repeats": "independent", "of": of});
    let spec = power(1_000_000, json!([power(1_000_000, json!(["a"]))])).to_string();
    let error = Family::builder("nested").spec(spec.parse().unwrap()).build().unwrap_err();
    assert!(error.to_string().contains("limit of 1000000000"));
    let long = family(&power(1_000_000_000, json!(["a", "b"])));
    let long = long.with_context(Context::new().with_max_memory(1 << 30));
    assert_eq!(long.unrank(&0.into()).unwrap_err().kind(), ErrorKind::Memory);
}

#[test]
fn a_bad_spec_gets_its_place_and_its_cause() {
    let deep = "[".repeat(1_000_000);
    for (text, place, cause) in [
        ("{\"kind\": \"sequence\",\n \"off\": []}", "line 2", "did you mean 'of'"),
        (r#"{"kind": "sequence", "k": 1, "k": 2, "of": []}"#, "column 32", "'k' stands twice"),
        (r#"{"kind": "permutations", "of": []}"#, "line 1", "did you mean 'permutation'"),
        (r#"{"kind": "sequence"}"#, "column 20", "has no 'of'"),
        (r#"{"kind": "sequence", "of": [1]}"#, "column 29", "a symbol in quotes"),
        (r#"{"kind": "sequence", "of": "ab"}"#, "line 1", "a list of children"),
        (r#"{"kind": "sequence", "of": [""]}"#, "line 1", "symbol is empty"),
        (r#"{"kind": "sequence", "k": -1, "of": []}"#, "line 1", "k is -1"),
        (r#"{"kind": "sequence", "percent": 101, "of": []}"#, "line 1", "101 is not a percentage"),
        (r#"{"kind": "sequence", "percent": 0.001, "of": []}"#, "line 1", "two decimals"),
        (r#"{"kind": "sequence", "depth_percent": [1], "of": []}"#, "line 1", "at most k = 0"),
        (r#"{"kind": "sequence", "of": ["a",]}"#, "column 33", "trailing comma"),
        (&deep, "column 1:", "a symbol in quotes"),
    ] {
        let error = Spec::from_json(text).unwrap_err();
        let message = error.to_string();
        assert!(message.contains(place) && message.contains(cause), "{message}");
        assert_eq!(error.kind(), ErrorKind::Input);
    }
}
