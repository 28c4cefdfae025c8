//! The genetic algorithm, the exhaustive searches and the `evolve` verb.
//!
//! Numbered examples and tables are those of Torres-Jimenez et al., *Three Representations for
//! Set Partitions*.

use std::fs;
use std::path::Path;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};
use twelvefold::encoding::Encoding::{self, Base, Factoradic, Rgs};
use twelvefold::encoding::{Code, Draw, relabel};
use twelvefold::evolve::Goal::{Maximize, Minimize};
use twelvefold::evolve::{Objective, Search, Spip, Tallies, exhaustive};
use twelvefold::{Context, ErrorKind, Object};

fn code(encoding: Encoding, n: usize, radix: u64) -> Code {
    Code::new(encoding, n).unwrap().with_radix(radix).unwrap()
}

fn random_instance(n: usize) -> Spip {
    Spip::random(n, 65535, 1, &Context::new()).unwrap()
}

fn exact(numbers: &[f64], labels: &[u32]) -> String {
    Spip::new(numbers).unwrap().value(&Object::from_labels(labels)).unwrap().to_string()
}

#[test]
fn example_30_values_partitions() {
    let numbers = [1.0, 4.0, 7.0, 10.0, 13.0, 16.0];
    assert_eq!(exact(&numbers, &[0, 1, 2, 3, 4, 5]), "0");
    assert_eq!(exact(&numbers, &[0, 0, 1, 1, 2, 2]), "9");
    assert_eq!(exact(&numbers, &[0, 0, 0, 1, 1, 1]), "12");
}

#[test]
fn decimals_are_taken_exactly() {
    assert_eq!(exact(&[0.1, 0.2, -0.3], &[0, 0, 0]), "3/5");
    assert_eq!(exact(&[1e20, 1.5e-3], &[0, 0]), "199999999999999999999997/2000");
    for wrong in [&[][..], &[1.0, f64::NAN], &[f64::INFINITY], &[0.0, 1e300], &[1e-300, 2e-300]] {
        assert_eq!(Spip::new(wrong).unwrap_err().kind(), ErrorKind::Input, "{wrong:?}");
    }
}

#[test]
fn the_float_value_is_close_and_blind_to_labels() {
    let mut tallies = Tallies::default();
    for (n, radix) in [(1, 1), (7, 3), (50, 1_000_000_000), (50, 9), (203, 700), (10, 100)] {
        let whole = random_instance(n);
        let shifted: Vec<f64> = whole.numbers().iter().map(|number| number / 8.0 - 1e9).collect();
        for spip in [Spip::new(&shifted).unwrap(), whole] {
            let strings = code(Base, n, radix).random_strings(Draw::Uniform, 1, &Context::new());
            for mut string in strings.unwrap().flatten().take(20) {
                let value = spip.evaluate(&string, &mut tallies);
                let exact = spip.value(&Object::from_labels(&string)).unwrap().to_f64();
                assert!((value - exact).abs() <= 1e-12 * exact, "{value} for {exact}");
                relabel(&mut string);
                assert_eq!(spip.evaluate(&string, &mut Tallies::default()), value);
            }
        }
    }
}

#[test]
fn table_15_has_the_maxima_of_consecutive_numbers() {
    // For n = 14 the paper overlooks that 6 blocks reach the maximum too.
    let table: [(&str, &str, &[usize]); 12] = [
        ("4", "4.000", &[1, 2]),
        ("19/3", "6.333", &[2]),
        ("28/3", "9.333", &[2]),
        ("38/3", "12.667", &[2, 3]),
        ("17", "17.000", &[3]),
        ("21", "21.000", &[2, 3, 4]),
        ("80/3", "26.667", &[3, 4]),
        ("95/3", "31.667", &[3, 4]),
        ("115/3", "38.333", &[3, 4, 5]),
        ("134/3", "44.667", &[3, 4, 5]),
        ("52", "52.000", &[3, 4, 5, 6]),
        ("299/5", "59.800", &[4]),
    ];
    let context = Context::new();
    for (n, (exact, printed, blocks)) in (4..).zip(table) {
        let optima = Spip::consecutive(n, &context).unwrap().optima(Maximize, n, &context).unwrap();
        let maximum = optima.iter().map(|optimum| &optimum.value).max().unwrap();
        assert_eq!([maximum.to_string(), format!("{maximum:.3}")], [exact, printed]);
        let best = optima.iter().filter(|optimum| optimum.value == *maximum);
        assert_eq!(best.map(|optimum| optimum.blocks).collect::<Vec<_>>(), blocks);
    }
}

#[test]
fn exact_optima_agree_with_trying_every_partition() {
    let context = Context::new();
    for (n, goal) in (1..=8).flat_map(|n| [(n, Minimize), (n, Maximize)]) {
        let spip = random_instance(n);
        let optima = spip.optima(goal, 6, &context).unwrap();
        let tried = exhaustive(&spip, goal, n, 6, &context).unwrap();
        assert_eq!((optima.len(), tried.len()), (n.min(6), n.min(6)));
        for (optimum, tried) in optima.iter().zip(tried) {
            assert_eq!(optimum.value, spip.value(&tried.partition).unwrap());
            assert_eq!(optimum.partition.blocks().count(), tried.blocks);
        }
    }
}

#[test]
fn a_generation_keeps_its_best_and_stays_in_its_code() {
    let spip = random_instance(30);
    for encoding in [Rgs, Factoradic, Base] {
        for (radix, size, goal) in [(2, 2, Minimize), (7, 9, Maximize), (500, 20, Minimize)] {
            let code = code(encoding, 30, radix);
            let search = Search::new(code, goal).population(size).generations(40).repeats(3);
            let outcome = search.run(&spip).unwrap();
            let mut population = search.begin(&spip, 2).unwrap();
            for &generation in outcome.runs()[2].history() {
                assert_eq!((population.summary(), population.strings().len()), (generation, size));
                for (string, &value) in population.strings().zip(population.values()) {
                    code.check(string).unwrap();
                    assert_eq!(spip.evaluate(string, &mut Tallies::default()), value);
                    assert!(if goal == Minimize {
                        value >= generation.best
                    } else {
                        value <= generation.best
                    });
                }
                let best = population.best().to_vec();
                population.advance().unwrap();
                assert!(population.strings().any(|string| string == best));
            }
        }
    }
}

#[test]
fn every_encoding_finds_a_small_optimum() {
    let spip = random_instance(9);
    for goal in [Minimize, Maximize] {
        let optima = spip.optima(goal, 3, &Context::new()).unwrap();
        let values = optima.into_iter().map(|optimum| optimum.value);
        let optimum = if goal == Minimize { values.min() } else { values.max() };
        for encoding in [Rgs, Factoradic, Base] {
            let search = Search::new(code(encoding, 9, 3), goal).generations(60).repeats(4);
            let outcome = search.run(&spip).unwrap();
            assert_eq!(spip.value(outcome.best().partition()).ok(), optimum, "{encoding} {goal}");
        }
    }
}

#[test]
fn threads_and_later_repeats_change_no_run() {
    let spip = random_instance(40);
    let run = |threads, repeats| {
        let search = Search::new(code(Rgs, 40, 40), Maximize).population(10).generations(20);
        let context = Context::new().with_threads(threads).unwrap();
        search.seed(9).repeats(repeats).context(context).run(&spip).unwrap()
    };
    let alone = run(1, 9);
    assert_eq!([&run(2, 9), &run(7, 9)], [&alone; 2]);
    assert_eq!(run(2, 3).runs(), &alone.runs()[..3]);
    assert_ne!(alone.runs()[0].history(), alone.runs()[1].history());
}

/// A seed is a contract: these values never change.
#[test]
fn runs_are_pinned() {
    let spip = random_instance(16);
    let run = |(encoding, start)| {
        let search = Search::new(code(encoding, 16, 5), Minimize).population(11).generations(8);
        let outcome = search.start(start).seed(7).repeats(2).run(&spip).unwrap();
        let run = &outcome.runs()[1];
        format!("{} {} {}", run.history()[8].mean, run.value(), run.partition())
    };
    let settings = [
        (Rgs, Draw::Uniform),
        (Rgs, Draw::Digits),
        (Factoradic, Draw::Uniform),
        (Base, Draw::Uniform),
    ];
    assert_eq!(
        settings.map(run),
        [
            "152445.17575757575 123484.5 1 10/2 3 13 16/4 7 9 14/5 11/6 8 12 15",
            "145436.18225108227 92903 1 3 11/2 4 5 9 13 14/6 7 8 12 15/10/16",
            "128025.6051948052 88161.28571428571 1 3 10 16/2 5 6 7 9 13 14/4 12 15/8/11",
            "115011.95151515151 79386 1 10 11/2 4 9/3 13 16/5 6 8 12/7 14 15"
        ]
    );
}

#[test]
fn bad_searches_are_refused() {
    let (spip, search) =
        (random_instance(5), Search::new(code(Base, 5, 3), Minimize).generations(3));
    let kind = |search: Search| search.run(&spip).unwrap_err().kind();
    assert_eq!(kind(search.clone().population(1)), ErrorKind::Input);
    assert_eq!(kind(search.clone().repeats(0)), ErrorKind::Input);
    assert_eq!(kind(Search::new(code(Base, 6, 3), Minimize)), ErrorKind::Input);
    assert_eq!(kind(Search::new(code(Base, 5, 1), Minimize)), ErrorKind::Input);
    assert_eq!(kind(search.clone().generations(1 << 29).repeats(1 << 29)), ErrorKind::Memory);

    let undefined = |labels: &[u32]| if labels[..3] == [2; 3] { f64::NAN } else { 0.0 };
    let errors = [1, 7].map(|threads| {
        let context = Context::new().with_threads(threads).unwrap();
        search.clone().repeats(20).context(context).run(&undefined).unwrap_err().to_string()
    });
    assert!(errors[0].contains("NaN") && errors[0] == errors[1], "{errors:?}");

    let context = Context::new();
    let gives_up = |_: &[u32]| {
        context.cancel();
        0.0
    };
    let error = search.context(context.clone()).run(&gives_up).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}

/// Runs `evolve` in `folder`, and gives its status, output and messages.
fn evolve(folder: &Path, arguments: &str, input: &str) -> (i32, String, String) {
    let mut command = cargo_bin_cmd!("twelvefold");
    command.current_dir(folder).arg("evolve").args(arguments.split(' '));
    let output = command.write_stdin(input).output().unwrap();
    let [out, messages] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, messages)
}

#[test]
fn the_program_writes_what_the_library_finds() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    let settings = "--maximize --encoding base,rgs --radix 4 --population 8 --generations 5 --repeats 3 --seed 1";
    let files = "--history h.csv --plot p.svg --save-numbers n.txt -o best.json --manifest m.json";
    let generated = evolve(folder.path(), &format!("--random 20 {settings} {files}"), "");
    assert_eq!(generated, (0, String::new(), String::new()));

    let spip = random_instance(20);
    let search = Search::new(code(Rgs, 20, 4), Maximize).population(8).generations(5);
    let outcome = search.repeats(3).seed(1).run(&spip).unwrap();
    let (records, best) = (read("best.json").parse::<Value>().unwrap(), outcome.best().partition());
    assert_eq!(records[1]["partition"], Value::from_iter(best.blocks()));
    assert_eq!(records[1]["exact"], spip.value(best).unwrap().to_string());

    let (history, last) = (read("h.csv"), outcome.runs()[2].history()[5]);
    assert_eq!(history.lines().count(), 1 + 2 * 3 * 6);
    assert!(history.ends_with(&format!("\nrgs,4,2,5,{},{}\n", last.best, last.mean)));
    assert!(read("p.svg").contains("base, radix 4") && read("p.svg").contains("rgs, radix 4"));
    assert_eq!(
        read("m.json").parse::<Value>().unwrap()["options"]["encoding"],
        json!(["base", "rgs"])
    );

    evolve(folder.path(), &format!("--input n.txt {settings} --threads 3 -o again.json"), "");
    assert_eq!(read("again.json"), read("best.json"));
    let (_, each, _) =
        evolve(folder.path(), &format!("{settings} --each --format csv"), &read("n.txt"));
    assert_eq!(each.lines().count(), 1 + 2 * 3);
}

#[test]
fn the_program_searches_a_spreadsheet_exhaustively() {
    let sheet = "\u{feff}name;weight\r\nA;1.5\r\nB;10\r\nC;2\r\nD;10.25\r\n";
    let arguments = "--minimize --exhaustive --radix 2 --column weight --format csv";
    let (status, out, _) = evolve(Path::new("."), arguments, sheet);
    assert_eq!((status, out.as_str()), (0, "value,exact,blocks,partition\n0.75,3/4,2,1 3/2 4\n"));
}

#[test]
fn the_program_names_the_cause_of_a_refusal() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, input, expected, cause) in [
        ("--minimize --seed 1", "1\n2\nx\n", 2, "line 3"),
        ("--minimize --seed 1", "5\n", 2, "only one partition"),
        ("--random 9", "", 2, "--minimize"),
        ("--random 9 --minimize --seed 1 --population 1", "", 2, "the population is 1"),
        ("--random 9 --minimize --format npy", "", 2, "cannot write npy"),
        ("--random 9 --minimize --plot a -o ./a", "", 2, "the output and --plot both name"),
        ("--random 9 --minimize --history a --manifest a", "", 2, "--manifest and --history"),
        ("--random 9 --minimize --plot a --history a", "", 2, "both name 'a'"),
        ("--random 9 --minimize --exhaustive --repeats 2", "", 2, "cannot be used with"),
        ("--consecutive 9 --minimize --exhaustive --seed 1", "", 2, "--seed does not apply"),
        ("--consecutive 9 --minimize --largest 5", "", 2, "only to --random"),
        ("--consecutive 1e9 --minimize --exhaustive", "", 2, "1 to 25 elements"),
        ("--minimize --exhaustive", "0\n1e40\n", 2, "too many decimal digits"),
        ("--consecutive 25 --minimize --exhaustive --max-memory 1G", "", 1, "memory"),
        ("--random 1e9 --minimize --seed 1 --max-memory 1G --plot p.svg", "", 1, "memory"),
        ("--random 9 --minimize --seed 1 --plot p.svg -o missing/out", "", 1, "missing"),
    ] {
        let (status, out, messages) = evolve(folder.path(), arguments, input);
        assert_eq!((status, out.as_str()), (expected, ""), "{arguments}: {messages}");
        assert!(messages.contains(cause), "{arguments}: {messages}");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}
