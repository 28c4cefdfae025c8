//! The encodings of set partitions, the `factoradic` family and `convert`.
//!
//! Numbered examples and tables are those of Torres-Jimenez et al., *Three Representations for
//! Set Partitions*.

use std::collections::{BTreeMap, BTreeSet};

use assert_cmd::cargo::cargo_bin_cmd;
use twelvefold::encoding::Encoding::{self, Base, Factoradic, Rgs};
use twelvefold::encoding::{
    Code, Draw, eulerian_number, factoradics_with_sizes, from_eulerian, power_sum, relabel,
    to_eulerian,
};
use twelvefold::{Context, ErrorKind, Family, Integer, Object};

fn code(encoding: Encoding, n: usize, radix: u32) -> Code {
    Code::new(encoding, n).unwrap().with_radix(radix.into()).unwrap()
}

fn digits(text: &str) -> Vec<u32> {
    text.chars().map(|digit| digit.to_digit(10).unwrap()).collect()
}

/// The strings of a code in order, from the definitions.
fn strings(code: Code) -> Vec<Vec<u32>> {
    let allowed = |prefix: &[u32], digit: u32| match code.encoding() {
        Rgs => digit <= prefix.iter().max().map_or(0, |largest| largest + 1),
        Factoradic => digit as usize <= prefix.len(),
        _ => true,
    };
    let mut all = vec![vec![]];
    for _ in 0..code.n() {
        let pairs =
            all.iter().flat_map(|prefix| (0..code.radix()).map(move |digit| (prefix, digit)));
        let pairs = pairs.filter(|(prefix, digit)| allowed(prefix, *digit));
        all = pairs.map(|(prefix, digit)| [&prefix[..], &[digit]].concat()).collect();
    }
    all
}

fn small_codes() -> impl Iterator<Item = Code> {
    let sizes = (0..=5).flat_map(|n| (1..=6).map(move |radix| (n, radix)));
    sizes.flat_map(|(n, radix)| [Rgs, Factoradic, Base].map(|encoding| code(encoding, n, radix)))
}

fn counts_by_blocks(code: Code) -> Vec<Integer> {
    code.counts_by_blocks(&Context::new()).unwrap()
}

#[test]
fn maps_and_counts_agree_with_brute_force() {
    for code in small_codes() {
        let all = strings(code);
        assert_eq!(code.count(&Context::new()).unwrap(), all.len(), "{code:?}");
        let mut by_blocks = vec![0; code.n().min(code.radix() as usize) + 1];
        let mut by_partition: BTreeMap<Vec<u32>, Vec<Vec<u32>>> = BTreeMap::new();
        for string in all {
            let mut growth = string.clone();
            by_blocks[relabel(&mut growth)] += 1;
            assert_eq!(code.decode(&string).unwrap(), Object::from_labels(&growth));
            by_partition.entry(growth).or_default().push(string);
        }
        assert_eq!(counts_by_blocks(code), by_blocks, "{code:?}");
        for (growth, strings) in by_partition {
            let partition = Object::from_labels(&strings[strings.len() - 1]);
            assert_eq!(code.encode(&partition).unwrap(), growth);
            let listed = code.strings_of(&partition).unwrap();
            assert_eq!(listed.total(), strings.len());
            assert_eq!(listed.collect::<Vec<_>>(), strings);
        }
    }
}

#[test]
fn only_a_codes_own_strings_pass_its_check() {
    let candidates = strings(code(Base, 4, 5));
    for code in small_codes().filter(|code| code.radix() < 5) {
        let passed = candidates.iter().filter(|string| code.check(string).is_ok());
        let expected = if code.n() == 4 { strings(code) } else { Vec::new() };
        assert_eq!(passed.cloned().collect::<Vec<_>>(), expected, "{code:?}");
    }
    assert!(code(Rgs, 2, 2).check(&[0, u32::MAX]).is_err());
    assert_eq!(code(Base, 2, 1_000_000_000).decode(&[999_999_999, 5]).unwrap().to_string(), "1/2");
}

#[test]
fn tables_4_and_5_count_strings_by_their_symbols() {
    let eulerian: [&[u32]; 8] = [
        &[1],
        &[1, 1],
        &[1, 4, 1],
        &[1, 11, 11, 1],
        &[1, 26, 66, 26, 1],
        &[1, 57, 302, 302, 57, 1],
        &[1, 120, 1191, 2416, 1191, 120, 1],
        &[1, 247, 4293, 15619, 15619, 4293, 247, 1],
    ];
    for (n, row) in (1..).zip(eulerian) {
        assert_eq!(counts_by_blocks(code(Factoradic, n, n as u32))[1..], *row);
        for (v, &expected) in (1..).zip(row) {
            assert_eq!(eulerian_number(n, v, &Context::new()).unwrap(), expected);
            let family = Family::builder("factoradic").n(n as u64).k(v as u64).build().unwrap();
            assert_eq!(*family.count().unwrap(), expected);
        }
    }
    // Examples 2 and 14 are the entries 18 and 84; the paper lists three strings too many for 84.
    let base: [&[u32]; 7] = [
        &[1],
        &[2, 2],
        &[3, 18, 6],
        &[4, 84, 144, 24],
        &[5, 300, 1500, 1200, 120],
        &[6, 930, 10800, 23400, 10800, 720],
        &[7, 2646, 63210, 294000, 352800, 105840, 5040],
    ];
    for (n, row) in (1..).zip(base) {
        assert_eq!(counts_by_blocks(code(Base, n, n as u32))[1..], *row);
    }
}

#[test]
fn table_6_and_sums_of_powers_follow_from_the_counts() {
    let (context, choose) = (Context::new(), |top: u32, v: u32| Integer::from(top).binomial(v));
    for (n, m) in (1..=7).flat_map(|n| (0..=9).map(move |m| (n, m))) {
        let power = u64::from(m).pow(n);
        let by_blocks =
            |encoding| (0..).zip(counts_by_blocks(code(encoding, n as usize, n))).skip(1);
        let worpitzky = by_blocks(Factoradic).map(|(v, count)| choose(m + v - 1, n) * count);
        assert_eq!(worpitzky.sum::<Integer>(), power);
        let onto =
            by_blocks(Rgs).map(|(v, count)| (v, count * Integer::from(Integer::factorial(v))));
        let sum = power_sum(&m.into(), n as usize, &context).unwrap();
        assert_eq!(onto.map(|(v, onto)| choose(m + 1, v + 1) * onto).sum::<Integer>(), sum);
        assert_eq!(sum, (1..=m).map(|term| u64::from(term).pow(n)).sum::<u64>());
        if m > 0 {
            assert_eq!(code(Base, n as usize, m).count(&context).unwrap(), power);
        }
    }
    let huge = Integer::from(Integer::u_pow_u(10, 30));
    let sum = |m: Integer, n| power_sum(&m, n, &context).unwrap();
    let last_term = sum(huge.clone(), 40) - sum(huge.clone() - 1, 40);
    assert_eq!(last_term, Integer::from(Integer::u_pow_u(10, 1200)));
    assert_eq!((sum(huge.clone(), 0), sum(0.into(), 0)), (huge, 0.into()));
}

#[test]
fn factoradics_are_counted_by_their_block_sizes() {
    let count = |sizes: &[u32]| factoradics_with_sizes(sizes, &Context::new());
    assert_eq!([count(&[3, 1]).unwrap(), count(&[2, 2]).unwrap()], [7, 4]);
    for n in 0..=7 {
        let mut by_sizes: BTreeMap<Vec<u32>, u32> = BTreeMap::new();
        for string in strings(code(Factoradic, n, 7)) {
            let partition = Object::from_labels(&string);
            let mut sizes: Vec<u32> = partition.blocks().map(|block| block.len() as u32).collect();
            sizes.sort_unstable_by(|a, b| b.cmp(a));
            *by_sizes.entry(sizes).or_default() += 1;
        }
        by_sizes.iter().for_each(|(sizes, total)| assert_eq!(count(sizes).unwrap(), *total));
    }
    assert_eq!(count(&[2, 0]).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn counts_that_cannot_fit_are_refused() {
    let context = Context::new().with_max_memory(1 << 20);
    let large = Code::new(Factoradic, 1_000_000_000).unwrap();
    let errors = [
        large.count(&context).unwrap_err(),
        large.counts_by_blocks(&context).unwrap_err(),
        eulerian_number(1_000_000_000, 500, &context).unwrap_err(),
        power_sum(&7.into(), 1_000_000, &context).unwrap_err(),
        factoradics_with_sizes(&(1..60).collect::<Vec<_>>(), &context).unwrap_err(),
    ];
    assert_eq!(errors.map(|error| error.kind()), [ErrorKind::Memory; 5]);
}

#[test]
fn example_10_ranks_factoradics() {
    let family = Family::builder("factoradic").n(5).build().unwrap();
    for (rank, string) in [(94, "01124"), (119, "01234")] {
        assert_eq!(family.unrank(&rank.into()).unwrap().values(), digits(string));
        assert_eq!(family.rank(&Object::from_values(digits(string))).unwrap(), rank);
    }
}

#[test]
fn example_11_matches_factoradics_and_permutations() {
    let pairs: [(&str, &[u32]); 4] = [
        ("00033", &[2, 1, 5, 4, 3]),
        ("0020056086", &[2, 4, 1, 5, 8, 10, 9, 7, 6, 3]),
        ("01010", &[4, 2, 5, 3, 1]),
        ("0020003374", &[8, 2, 3, 10, 9, 7, 1, 4, 6, 5]),
    ];
    for (factoradic, permutation) in pairs {
        assert_eq!(to_eulerian(&digits(factoradic)).unwrap(), permutation);
        assert_eq!(from_eulerian(permutation).unwrap(), digits(factoradic));
    }
    for wrong in [&[1, 1][..], &[0, 1], &[1, 3]] {
        assert_eq!(from_eulerian(wrong).unwrap_err().kind(), ErrorKind::Input);
    }
}

#[test]
fn table_12_counts_the_endings_of_growth_strings() {
    let rows: [&[usize]; 6] =
        [&[1, 1, 1, 1], &[1, 2, 3, 3], &[2, 5, 9, 9], &[5, 14, 27], &[14, 41], &[41]];
    for (to_come, row) in rows.into_iter().enumerate() {
        for (blocks, &expected) in row.iter().enumerate() {
            // The strings that start 0, 1, …, blocks − 1 are the last of their length.
            let n = (blocks + to_come) as u64;
            let family =
                Family::builder("set-partition").n(n).max_k(3).order("rgs").build().unwrap();
            let first: Vec<usize> = (0..blocks).chain(vec![0; to_come]).collect();
            let before = family.rank(&Object::from_labels(&first)).unwrap();
            assert_eq!(family.count().unwrap() - before, expected);
        }
    }
    assert_eq!(code(Rgs, 5, 3).count(&Context::new()).unwrap(), 41);
}

#[test]
fn examples_24_to_29_mutate_and_cross() {
    let operators = |encoding| code(encoding, 10, 4).operators(0).unwrap();
    for (encoding, string, position, digit, mutant) in [
        (Rgs, "0101012123", 3, 2, "0102012123"),
        (Factoradic, "0110023010", 5, 3, "0110033010"),
        (Base, "3223223301", 8, 1, "3223223311"),
    ] {
        let mut string = digits(string);
        operators(encoding).mutate_at(&mut string, position, digit).unwrap();
        assert_eq!(string, digits(mutant));
    }
    for (encoding, parents, cut, children) in [
        (Rgs, ["0001223130", "0011021303"], 7, ["0001223303", "0011021130"]),
        (Factoradic, ["0112031301", "0013200202"], 6, ["0112030202", "0013201301"]),
        (Base, ["2002100133", "0220310033"], 4, ["2002310033", "0220100133"]),
    ] {
        let [mut first, mut second] = parents.map(digits);
        operators(encoding).cross_at(&mut first, &mut second, cut).unwrap();
        assert_eq!([first, second], children.map(digits));
    }
}

#[test]
fn operators_refuse_what_they_cannot_do() {
    assert!(code(Base, 1, 5).operators(0).is_err() && code(Base, 5, 1).operators(0).is_err());
    let mut operators = code(Rgs, 3, 3).operators(0).unwrap();
    assert!(operators.mutate(&mut [0, 2, 1]).is_err());
    assert!(operators.mutate_at(&mut [0, 0, 0], 3, 0).is_err());
    assert!(operators.mutate_at(&mut [0, 0, 0], 2, 2).is_err());
    assert!(operators.cross(&mut [0, 0, 0], &mut [0, 0]).is_err());
    assert!(operators.cross_at(&mut [0, 0, 0], &mut [0, 1, 2], 0).is_err());
}

/// Checks that 6000 `draws` give exactly the `expected` strings, each once in so many.
fn assert_chances(draws: impl Iterator<Item = Vec<u32>>, expected: &[(&str, u32)]) {
    let mut tally: BTreeMap<Vec<u32>, u32> = BTreeMap::new();
    draws.take(6000).for_each(|string| *tally.entry(string).or_default() += 1);
    assert_eq!(tally.len(), expected.len(), "{tally:?}");
    for (string, one_in) in expected {
        let mean = 6000 / one_in;
        assert!(tally[&digits(string)].abs_diff(mean) < 4 * mean.isqrt(), "{string} in {tally:?}");
    }
}

#[test]
fn random_strings_have_the_stated_chances() {
    let draws = |code: Code, draw| code.random_strings(draw, 1, &Context::new()).unwrap().flatten();
    let evenly = |strings: &[&'static str]| {
        Vec::from_iter(strings.iter().map(|s| (*s, strings.len() as u32)))
    };
    assert_chances(
        draws(code(Rgs, 3, 3), Draw::Uniform),
        &evenly(&["000", "001", "010", "011", "012"]),
    );
    assert_chances(draws(code(Rgs, 3, 2), Draw::Uniform), &evenly(&["000", "001", "010", "011"]));
    assert_chances(
        draws(code(Factoradic, 3, 2), Draw::Uniform),
        &evenly(&["000", "001", "010", "011"]),
    );
    assert_chances(draws(code(Base, 2, 2), Draw::Uniform), &evenly(&["00", "01", "10", "11"]));
    assert_chances(draws(code(Rgs, 0, 2), Draw::Uniform), &evenly(&[""]));
    let by_digits = [("000", 4), ("001", 4), ("010", 6), ("011", 6), ("012", 6)];
    assert_chances(draws(code(Rgs, 3, 3), Draw::Digits), &by_digits);
}

#[test]
fn random_operators_have_the_stated_chances() {
    let mutants = |encoding, string: &'static str| {
        let mut operators = code(encoding, string.len(), 3).operators(2).unwrap();
        std::iter::repeat_with(move || {
            let mut mutant = digits(string);
            operators.mutate(&mut mutant).unwrap();
            mutant
        })
    };
    assert_chances(mutants(Rgs, "012"), &[("001", 2), ("010", 4), ("011", 4)]);
    assert_chances(mutants(Factoradic, "012"), &[("002", 2), ("010", 4), ("011", 4)]);
    assert_chances(mutants(Base, "01"), &[("11", 4), ("21", 4), ("00", 4), ("02", 4)]);
    let mut operators = code(Base, 4, 2).operators(3).unwrap();
    let children = std::iter::repeat_with(|| {
        let mut first = digits("0000");
        operators.cross(&mut first, &mut digits("1111")).unwrap();
        first
    });
    assert_chances(children, &[("0111", 3), ("0011", 3), ("0001", 3)]);
}

/// Runs `convert` as `FROM TO [options]`, and gives its status, output and messages.
fn run(arguments: &str, input: &str) -> (i32, String, String) {
    let words: Vec<&str> = arguments.split(' ').collect();
    let mut command = cargo_bin_cmd!("twelvefold");
    command.args(["convert", "--from-encoding", words[0], "--to-encoding"]).args(&words[1..]);
    let output = command.write_stdin(input).output().unwrap();
    let [out, messages] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, messages)
}

fn convert(arguments: &str, input: &str) -> String {
    let (status, out, messages) = run(arguments, input);
    assert_eq!((status, messages.as_str()), (0, ""), "{arguments}");
    out
}

#[test]
fn examples_11_12_and_18_convert() {
    assert_eq!(convert("factoradic eulerian", "0 0 0 3 3"), "2 1 5 4 3\n");
    assert_eq!(convert("eulerian factoradic", "8,2,3,10,9,7,1,4,6,5"), "0 0 2 0 0 0 3 3 7 4\n");
    assert_eq!(convert("base blocks", "40032"), "1/2 3/4/5\n");
    assert_eq!(convert("base rgs", "[3,1,0,0]"), "0 1 2 2\n");
    assert_eq!(convert("factoradic rgs 0023", ""), "0 0 1 2\n");
}

#[test]
fn examples_16_17_19_and_20_list_every_string() {
    for (encoding, radix, growth, total, last) in [
        (Base, 5, "01102", 60, "43342"),
        (Factoradic, 7, "0012234", 36, "0023356"),
        (Factoradic, 5, "00010123", 18, "00030342"),
        (Base, 4, "010220", 24, "323113"),
    ] {
        let mut expected = strings(code(encoding, growth.len(), radix));
        expected.retain(|string| {
            let mut relabelled = string.clone();
            relabel(&mut relabelled);
            relabelled == digits(growth)
        });
        let out = convert(&format!("rgs {encoding} --all --radix {radix}"), growth);
        let listed: Vec<_> = out.lines().map(|line| digits(&line.replace(' ', ""))).collect();
        assert_eq!(listed, expected);
        assert_eq!((listed.len(), &listed[total - 1]), (total, &digits(last)));
    }
}

#[test]
fn every_pair_of_encodings_keeps_the_partition() {
    let (forms, partitions) =
        (["blocks", "rgs", "factoradic", "base", "eulerian"], "1 2/3 5/4\n[]\n1/2\n");
    for from in forms {
        let canonical = convert(&format!("blocks {from}"), partitions);
        for to in forms {
            let converted = convert(&format!("{from} {to}"), &canonical);
            assert_eq!(convert(&format!("{to} blocks"), &converted), partitions, "{from} {to}");
        }
    }
    let all = convert("blocks eulerian --all", "1 2 3/4 5");
    assert_eq!(BTreeSet::from_iter(all.lines()).len(), 3);
    assert_eq!(convert("eulerian blocks", &all), "1 2 3/4 5\n".repeat(3));
}

#[test]
fn convert_follows_the_output_options() {
    assert_eq!(convert("rgs blocks --format json", "0 1 0\n0"), "[[1,3],[2]]\n[[1]]\n");
    assert_eq!(convert("blocks rgs --format csv", "2/3 1"), "x1,x2,x3\n0,1,0\n");
    assert_eq!(convert("blocks eulerian --element-base 0", "0 1 2"), "2 1 0\n");
    assert_eq!(convert("eulerian rgs --element-base 0", "0 1 2"), "0 1 2\n");
    assert_eq!(convert("base rgs --radix 1e9", "12\n999999999 7 7"), "0\n0 1 1\n");
    assert_eq!(convert("rgs base", ""), "");
}

#[test]
fn convert_names_the_line_and_the_cause() {
    for (arguments, input, kept, cause) in [
        ("rgs blocks", "0 1\n0 2\n0 0", "1/2\n", "line 2: '0 2' is no rgs string"),
        ("base rgs", "0 5", "", "raise the radix from 2"),
        ("blocks base --radix 2", "1/2/3", "", "raise the radix to 3"),
        ("factoradic eulerian --radix 2", "0 0 2", "", "give at most 1"),
        ("eulerian factoradic --radix 2", "1 2 3", "", "give at most 1"),
        ("eulerian rgs", "2 2", "", "2 stands twice"),
        ("rgs base --format csv", "0 1\n0", "x1,x2\n0,1\n", "line 2: it has 1 elements"),
        ("rgs base --radix 0", "", "", "the radix is 0"),
        ("rgs base --element-base 0", "0", "", "--element-base does not apply"),
        ("rgs base --with-rank", "0", "", "--with-rank does not apply"),
    ] {
        let (status, out, messages) = run(arguments, input);
        assert_eq!((status, out.as_str()), (2, kept), "{arguments}");
        assert!(messages.contains(cause), "{arguments}: {messages}");
    }
}

#[test]
fn all_strings_are_streamed() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};
    let arguments = "convert --from-encoding rgs --to-encoding base --radix 1e6 --all 0123456789";
    let mut command = Command::new(env!("CARGO_BIN_EXE_twelvefold"));
    let mut child = command.args(arguments.split(' ')).stdout(Stdio::piped()).spawn().unwrap();
    let second = BufReader::new(child.stdout.take().unwrap()).lines().nth(1).unwrap().unwrap();
    assert_eq!(second, "0 1 2 3 4 5 6 7 8 10");
    assert!(child.wait().unwrap().success());
}
