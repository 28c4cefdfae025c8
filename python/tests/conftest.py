"""The program, which the package must agree with."""

from __future__ import annotations

import io
import json
import os
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[2]


class Program:
    def __init__(self, path: Path) -> None:
        self._path = path

    def run(self, *arguments: object, **options: object) -> subprocess.CompletedProcess[bytes]:
        """Runs it with `options` written as flags."""
        words = [str(self._path), *map(str, arguments)]
        for name, value in options.items():
            words.append(f"-{name}" if len(name) == 1 else f"--{name.replace('_', '-')}")
            if value is not True:
                words.append(",".join(map(str, value)) if isinstance(value, list) else str(value))
        return subprocess.run(words, capture_output=True, stdin=subprocess.DEVNULL, check=False)

    def output(self, *arguments: object, **options: object) -> bytes:
        done = self.run(*arguments, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def objects(self, *arguments: object, **options: object) -> list[Any]:
        return list(map(json.loads, self.output(*arguments, **options, format="json").splitlines()))

    def array(self, *arguments: object, **options: object) -> NDArray[Any]:
        return np.asarray(np.load(io.BytesIO(self.output(*arguments, **options, format="npy"))))


@pytest.fixture(scope="session")
def program() -> Program:
    path = Path(os.environ.get("TWELVEFOLD", ROOT / "target" / "debug" / "twelvefold"))
    assert path.exists(), "run `cargo build`, or set TWELVEFOLD to the program's path"
    return Program(path)


def assert_same_array(got: NDArray[Any], wanted: NDArray[Any]) -> None:
    assert (got.dtype, got.shape) == (wanted.dtype, wanted.shape)
    assert np.array_equal(got, wanted)
