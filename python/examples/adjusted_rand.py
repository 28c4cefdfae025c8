"""The null distribution of the adjusted Rand index against a given clustering.

Is a clustering closer to the truth than chance? That depends on what chance means. The index is
built to have mean 0 when the sizes of the clusters are fixed. This draws exactly uniform
clusterings with those sizes, and with only their number fixed, and compares the two.

    python adjusted_rand.py                          # a made-up pair of clusterings
    python adjusted_rand.py truth.txt found.txt      # files with one label for each point
"""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import twelvefold

LABELS_PER_BATCH = 1 << 20


def pairs_together(rows: NDArray[np.int64]) -> NDArray[np.float64]:
    """For each row, the number of pairs of positions that have the same label."""
    ordered = np.sort(rows, axis=1)
    positions = np.arange(rows.shape[1])
    opens_run = np.diff(ordered, axis=1, prepend=-1) != 0
    # Each position makes a pair with those before it in its run of equal labels.
    run_start = np.maximum.accumulate(np.where(opens_run, positions, 0), axis=1)
    return np.asarray((positions - run_start).sum(axis=1), dtype=np.float64)


def adjusted_rand(truth: NDArray[np.int64], clusterings: NDArray[Any]) -> NDArray[np.float64]:
    """Hubert and Arabie's index of each row of `clusterings`. Labels are numbers from 0."""
    # Samples come in the smallest unsigned type that fits, where the product would overflow.
    rows = clusterings.astype(np.int64)
    in_both = pairs_together(rows * (truth.max() + 1) + truth)
    in_truth, in_row = pairs_together(truth[np.newaxis]), pairs_together(rows)
    expected = in_truth * in_row / (len(truth) * (len(truth) - 1) / 2)
    return np.asarray((in_both - expected) / ((in_truth + in_row) / 2 - expected))


def null_distribution(
    truth: NDArray[np.int64], family: twelvefold.Family, count: int, seed: int
) -> NDArray[np.float64]:
    """The index of `count` uniform members of `family`, drawn a shard at a time."""
    shards = min(count, count * len(truth) // LABELS_PER_BATCH + 1)
    draws = (family.sample_array(count, seed=seed, shard=(i, shards)) for i in range(shards))
    return np.concatenate([adjusted_rand(truth, rows) for rows in draws])


def read_labels(path: Path) -> NDArray[np.int64]:
    lines = [line.strip() for line in path.read_text(encoding="utf-8-sig").splitlines()]
    return np.unique([line for line in lines if line], return_inverse=True)[1].astype(np.int64)


def made_up_pair() -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Four clusters of unequal sizes, and a poor guess at them."""
    truth = np.repeat(np.arange(4), [60, 20, 12, 8])
    found = truth.copy()
    moved = np.arange(len(truth)) % 8 != 0
    found[moved] = np.random.default_rng(1).permutation(truth[moved])
    return truth, found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", type=Path, help="the true labels, and those found")
    parser.add_argument("--count", type=int, default=100_000, help="samples of each model")
    parser.add_argument("--seed", type=int, default=7)
    parser.add_argument("-o", "--output", type=Path, default=Path("adjusted_rand.svg"))
    args = parser.parse_args()
    if len(args.files) not in (0, 2) or args.count < 1:
        parser.error("give two files or none, and a --count of at least 1")
    truth, found = map(read_labels, args.files) if args.files else made_up_pair()
    n, sizes = len(truth), np.bincount(found)
    if len(found) != n or not 1 < len(sizes) < n:
        parser.error("give both files the same n points, found in 2 to n - 1 clusters")

    observed = adjusted_rand(truth, found[np.newaxis])[0]
    print(f"observed index: {observed:.4f}")
    models = {
        f"fixed k = {len(sizes)}": twelvefold.family("set-partition", n=n, k=len(sizes)),
        "fixed sizes": twelvefold.family("set-partition", n=n, sizes=sizes),
    }
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for name, family in models.items():
        null = null_distribution(truth, family, args.count, args.seed)
        p = (1 + np.sum(null >= observed)) / (1 + len(null))
        print(f"{name}: mean {null.mean():.4f}, deviation {null.std():.4f}, p = {p:.2g}")
        axes.hist(null, bins=60, density=True, alpha=0.6, label=name)
    axes.axvline(observed, color="black", linestyle="--", label="observed")
    axes.set(xlabel="adjusted Rand index", ylabel="density")
    axes.set_title(f"{args.count:,} uniform clusterings of {n} points under each model")
    axes.legend()
    figure.savefig(args.output)
    print(f"histogram: {args.output}")


if __name__ == "__main__":
    main()
