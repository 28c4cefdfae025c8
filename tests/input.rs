//! The program's readers: reading back every format, answering as lines arrive, and the limits.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use tempfile::tempdir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_twelvefold");

/// The exit status, standard output and standard error of a command run in `folder`.
fn run(folder: &Path, command: &str) -> (i32, String, String) {
    let output =
        Command::new(PROGRAM).args(command.split_whitespace()).current_dir(folder).output();
    let output = output.unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

/// Lists `family` in each format, with and without ranks, and ranks the file: once by its
/// extension, and once by its contents alone.
fn reads_back(folder: &Path, family: &str, has_npy: bool) {
    let count: usize = run(folder, &format!("count {}", family.replace("--element-base 0", "")))
        .1
        .trim()
        .parse()
        .unwrap();
    let ranks: String = (0..count).map(|rank| format!("{rank}\n")).collect();
    for extension in ["txt", "jsonl", "json", "csv", "npy"] {
        for with_rank in ["", "--with-rank"] {
            if extension == "npy" && !(has_npy && with_rank.is_empty()) {
                continue;
            }
            let name = format!("objects.{extension}");
            let (status, _, error) = run(folder, &format!("list {family} {with_rank} -o {name}"));
            assert_eq!(status, 0, "{family} {name}: {error}");
            fs::copy(folder.join(&name), folder.join("objects")).unwrap();
            for input in [&name, "objects"] {
                let got = run(folder, &format!("rank {family} --input {input}"));
                assert_eq!(got, (0, ranks.clone(), String::new()), "{family} {with_rank} {name}");
            }
        }
    }
}

#[test]
fn rank_reads_back_every_format() {
    let folder = tempdir().unwrap();
    for family in [
        "set-partition -n 4",
        "set-partition -n 0",
        "ordered-partition -n 3 --element-base 0",
        "permutation -n 3 --element-base 0",
        "combination -n 12 -k 1",
        "combination -n 5 -k 2",
        "combination -n 5 -k 0",
        "subset -n 3",
        "composition -n 4",
        "composition -n 3 -k 2 --weak",
        "integer-partition -n 11",
        "factoradic -n 3",
    ] {
        reads_back(folder.path(), family, true);
    }
}

#[test]
fn rank_reads_back_awkward_labels() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("a.txt"), "# 1\n=2+2\n\"Lee\", A/B\n'x\n").unwrap();
    fs::write(folder.path().join("b.csv"), "rank\n\"[two\nlines]\"\n\";\"\n7\n").unwrap();
    for items in ["a.txt", "b.csv"] {
        for family in ["set-partition", "subset", "permutation -k 2", "combination -k 1"] {
            reads_back(folder.path(), &format!("{family} --items {items}"), false);
        }
    }
    let spec = r##"{"kind": "combination", "k": 1, "of": ["#", " ", {"kind": "sequence", "of": []},
        {"kind": "permutation", "of": ["-1", "a\tb", "{é}"]}]}"##;
    fs::write(folder.path().join("spec.json"), spec).unwrap();
    reads_back(folder.path(), "nested --spec spec.json", false);
}

#[test]
fn unrank_reads_back_what_rank_wrote() {
    let folder = tempdir().unwrap();
    for name in ["ranks.txt", "ranks.csv", "ranks.jsonl", "ranks.json"] {
        run(folder.path(), &format!("rank set-partition -n 5 -k 3 134/2/5 1/2/345 -o {name}"));
        let (_, objects, _) =
            run(folder.path(), &format!("unrank set-partition -n 5 -k 3 --input {name}"));
        assert_eq!(objects, "1 3 4/2/5\n1/2/3 4 5\n", "{name}");
    }
}

#[test]
fn each_line_is_answered_before_the_next_is_sent() {
    for (verb, exchanges) in [
        ("unrank", [("0\n", "1 2 3"), ("5\r", "3 2 1")]),
        ("rank", [("1 2 3\n", "0"), ("[3,2,1]\n", "5")]),
        ("rank", [("x1,x2,x3\n1,2,3\n", "0"), ("3,2,1\r\n", "5")]),
        ("rank", [("[\n[1,2,3]\n", "0"), (",[3,2,1]]\n", "5")]),
    ] {
        let mut command = Command::new(PROGRAM);
        command.args([verb, "permutation", "-n", "3"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let (sender, answers) = mpsc::channel();
        std::thread::spawn(move || {
            BufReader::new(output).lines().try_for_each(|line| sender.send(line.unwrap()))
        });
        for (question, answer) in exchanges {
            input.write_all(question.as_bytes()).unwrap();
            // The wait only turns a deadlock into a failure.
            assert_eq!(answers.recv_timeout(Duration::from_secs(60)).as_deref(), Ok(answer));
        }
        drop(input);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn results_before_a_bad_line_are_complete_and_the_message_is_short() {
    let folder = tempdir().unwrap();
    for (verb, good, answer, bad, cause) in [
        ("unrank", "0", "1 2 3\n", "10^99999999999".to_string(), "out of range"),
        ("unrank", "0", "1 2 3\n", "7".repeat(2_000_000), "out of range"),
        ("unrank", "0", "1 2 3\n", "6".to_string(), "use 0 to 5"),
        ("rank", "1 2 3", "0\n", "[".repeat(1_000_000), "nest too deeply"),
        ("rank", "1 2 3", "0\n", "1 ".repeat(1_000_000), "too many entries"),
        ("rank", "1 2 3", "0\n", "1 2 2".to_string(), "not in permutation"),
    ] {
        fs::write(folder.path().join("in.txt"), format!("{good}\n\n{bad}\n{good}\n")).unwrap();
        let (status, output, error) =
            run(folder.path(), &format!("{verb} permutation -n 3 --input in.txt"));
        assert_eq!((status, output.as_str()), (2, answer));
        assert!(
            error.contains("in.txt, line 3") && error.contains(cause) && error.len() < 300,
            "{error}"
        );
    }
}

#[test]
fn a_missing_file_is_a_failure_to_read() {
    let (status, _, error) =
        run(tempdir().unwrap().path(), "unrank subset -n 3 --input absent.txt");
    assert!(status == 1 && error.contains("cannot read absent.txt"), "{error}");
}
