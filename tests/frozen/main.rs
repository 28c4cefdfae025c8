//! What may never change: the object at a rank, the samples of a seed, and the files that a release
//! has written. A failure here is a broken promise, and the mend belongs in the code.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use sha2::{Digest, Sha256};
use tempfile::TempDir;
use twelvefold::Family;

/// Each line is the start of an output's SHA-256, and the command.
const PINS: &str = include_str!("pins.txt");

const PARTITIONS: &str = "set-partition -n 30 -k 7";
const SAMPLE: &str = "--seed 7 --count 5";

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen/files")
}

/// What a command prints among the committed files. `extra` may hold spaces.
fn output(line: &str, extra: &[&Path]) -> Vec<u8> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_twelvefold"));
    let done = command.args(line.split(' ')).args(extra).current_dir(folder()).output().unwrap();
    assert!(done.status.success(), "{line}: {}", String::from_utf8_lossy(&done.stderr));
    done.stdout
}

fn pins() -> impl Iterator<Item = (&'static str, &'static str)> {
    PINS.lines().map(|line| line.split_once(' ').unwrap())
}

#[test]
fn ranks_and_seeds_mean_what_they_did() {
    let digest = |command| format!("{:x}", Sha256::digest(output(command, &[])))[..16].to_string();
    let found = pins().map(|(pinned, command)| (pinned, digest(command), command));
    let changed: Vec<_> = found.filter(|(pinned, found, _)| pinned != found).collect();
    assert!(changed.is_empty(), "pinned, found and command: {changed:#?}");
}

#[test]
fn every_family_and_order_is_pinned() {
    for name in Family::names() {
        for order in Family::orders(name).unwrap() {
            for verb in ["unrank", "sample"] {
                let (start, order) = (format!("{verb} {name} "), format!("--order {order} "));
                let is_pinned = |(_, command): (_, &str)| {
                    command.starts_with(&start) && command.contains(&order)
                };
                assert!(pins().any(is_pinned), "add `{start}{order}…` to pins.txt");
            }
        }
    }
}

#[test]
fn files_of_every_format_still_open_and_are_still_written() {
    let (scratch, ranks) = (TempDir::new().unwrap(), fs::read(folder().join("ranks.txt")).unwrap());
    for (stem, shared, written, extensions) in [
        ("plain", "", "", &["txt", "jsonl", "json", "csv", "npy"][..]),
        ("ranked", " --element-base 0", " --with-rank", &["txt", "jsonl", "csv"]),
        ("named", " --items items.txt", "", &["txt", "jsonl", "csv"]),
    ] {
        for name in extensions.iter().map(|extension| format!("{stem}.{extension}")) {
            assert_eq!(
                output(&format!("rank {PARTITIONS}{shared} --input {name}"), &[]),
                ranks,
                "{name}"
            );
            let fresh = scratch.path().join(&name);
            output(&format!("sample {PARTITIONS} {SAMPLE}{shared}{written} -o"), &[&fresh]);
            assert!(fs::read(fresh).unwrap() == fs::read(folder().join(&name)).unwrap(), "{name}");
        }
    }
}

#[test]
fn a_manifest_keeps_its_fields() {
    let scratch = TempDir::new().unwrap();
    let fresh = scratch.path().join("manifest.json");
    output(&format!("sample {PARTITIONS} {SAMPLE} --manifest"), &[&fresh]);
    let read = |path: PathBuf| {
        serde_json::from_slice::<serde_json::Value>(&fs::read(path).unwrap()).unwrap()
    };
    let (old, new) = (read(folder().join("manifest.json")), read(fresh));
    let kept = |old: &serde_json::Value, new: &serde_json::Value| {
        for (field, value) in old.as_object().unwrap() {
            assert!(
                ["release", "options"].contains(&field.as_str()) || new[field] == *value,
                "{field}"
            );
        }
    };
    kept(&old, &new);
    kept(&old["options"], &new["options"]);
}

#[test]
fn a_saved_benchmark_still_plots() {
    let scratch = TempDir::new().unwrap();
    let plot = scratch.path().join("plot.svg");
    output("bench plot figure1.csv -o", &[&plot]);
    assert!(fs::read_to_string(plot).unwrap().contains("v5"));
}
