#!/usr/bin/env python3
"""Reruns Tables 15 and 17 of Torres-Jimenez et al., Three Representations for Set Partitions.

Nothing is timed: every machine writes the same bytes. It takes some CPU minutes.
"""

import argparse
import csv
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
Record = dict[str, Any]

# The starts differ for growth strings only.
SEARCHES = [("rgs", "digits"), ("rgs", "uniform"), ("factoradic", "uniform"), ("base", "uniform")]


@dataclass(frozen=True)
class Sizes:
    most_exhaustive: int
    numbers: int
    radices: tuple[int, ...]
    plotted_radix: int
    generations: int
    repeats: int


FULL = Sizes(20, 1000, (1000, 500, 100, 50, 10), 500, 1000, 31)
TOY = Sizes(7, 20, (20, 4), 4, 10, 3)


def evolve(program: str, *words: object) -> list[Record]:
    command = [program, "evolve", "--format", "json", *map(str, words)]
    done = subprocess.run(command, stdout=subprocess.PIPE, check=True)
    return [json.loads(line) for line in done.stdout.splitlines()]


def save(path: Path, rows: list[Record]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def maximum(program: str, n: int) -> Record:
    """The greatest value for 1 to n, each number of blocks that reaches it, and one partition."""
    optima = evolve(program, "--consecutive", n, "--maximize", "--exhaustive")
    first = optima[0]
    return {
        "n": n,
        "exact": first["exact"],
        "value": f"{first['value']:.3f}",
        "blocks": " ".join(str(optimum["blocks"]) for optimum in optima),
        "partition": "/".join(" ".join(map(str, block)) for block in first["partition"]),
    }


def experiment(program: str, sizes: Sizes, goal: str, radix: int, folder: Path) -> list[Record]:
    """A row for each of SEARCHES, all on one instance."""
    rows = []
    for start in dict.fromkeys(start for _, start in SEARCHES):
        encodings = ",".join(encoding for encoding, its_start in SEARCHES if its_start == start)
        words: list[object] = ["--random", sizes.numbers, "--seed", 1, f"--{goal}"]
        words += ["--radix", radix, "--encoding", encodings, "--start", start]
        words += ["--generations", sizes.generations, "--repeats", sizes.repeats]
        if start == "uniform" and radix == sizes.plotted_radix:
            words += ["--plot", folder / f"evolve-{goal}.svg"]
        rows += [
            {
                "goal": goal,
                "radix": radix,
                "encoding": record["encoding"],
                "start": start,
                "generations": sizes.generations,
                "repeats": record["repeats"],
                "best": round(record["value"]),
                "blocks": record["blocks"],
                "mean": round(record["mean"]),
                "deviation": round(record["deviation"]),
            }
            for record in evolve(program, *words)
        ]
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    default = os.environ.get("TWELVEFOLD", str(ROOT / "target/release/twelvefold"))
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "results", help="[results]")
    parser.add_argument("--program", default=default, help="[$TWELVEFOLD, else the release build]")
    parser.add_argument("--toy", action="store_true", help="only try the machinery")
    args = parser.parse_args()
    if args.folder.is_file():
        parser.error(f"{args.folder} is no folder; name the program with --program")
    args.folder.mkdir(parents=True, exist_ok=True)
    sizes = TOY if args.toy else FULL

    print(
        f"The mean of the best values of {sizes.repeats} runs of {sizes.generations} generations:"
    )
    names = [f"rgs, {start}" if encoding == "rgs" else encoding for encoding, start in SEARCHES]
    print(f"\n| goal | radix | {' | '.join(names)} |\n|---|--:|{'--:|' * len(names)}")
    rows = []
    for goal in ("minimize", "maximize"):
        for radix in sizes.radices:
            found = experiment(args.program, sizes, goal, radix, args.folder)
            means = " | ".join(str(row["mean"]) for row in found)
            print(f"| {goal} | {radix} | {means} |", flush=True)
            rows += found
    save(args.folder / "evolve-table17.csv", rows)
    maxima = [maximum(args.program, n) for n in range(4, sizes.most_exhaustive + 1)]
    save(args.folder / "evolve-table15.csv", maxima)


if __name__ == "__main__":
    main()
