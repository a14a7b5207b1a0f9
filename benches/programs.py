#!/usr/bin/env python3
"""Times the programs of examples/programs beside their twins in C and Lua.

Each program runs as four whole processes: `sdtc run` (so compiling is included), the executable of
`sdtc build`, its C twin from `gcc -O2`, and its Lua twin under LuaJIT. They take turns, and the best
round of each counts. The run fails if their outputs differ.
"""
import argparse
import math
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROGRAMS = ROOT / "examples/programs"

# The input `n` of each program, chosen so that C takes about half a second.
SIZES = {
    "collatz": 1_500_000,
    "fibonacci": 42,
    "integration": 12_000_000,
    "mandelbrot": 1800,
    "matrix_product": 1000,
    "nbody": 5_000_000,
    "queens": 13,
    "quicksort": 5_000_000,
    "sieve": 3_000_000,
    "spectral_norm": 3000,
}
RATIOS = [("run", "gcc"), ("built", "gcc"), ("run", "luajit"), ("built", "luajit")]


def release_sdtc():
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    return ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/sdtc"


def prepare(name, sdtc, folder):
    """Builds the two executables, and returns the command of each contender."""
    source, size = PROGRAMS / f"{name}.expr", SIZES[name]
    built, twin = folder / name, folder / f"{name}_c"
    subprocess.run([sdtc, "build", source, "-o", built], check=True)
    subprocess.run(["gcc", "-O2", PROGRAMS / f"twins/{name}.c", "-o", twin, "-lm"], check=True)
    return {
        "gcc": [twin, str(size)],
        "luajit": ["luajit", PROGRAMS / f"twins/{name}.lua", str(size)],
        "run": [sdtc, "run", source, "--set", f"n={size}"],
        "built": [built, f"n={size}"],
    }


def timed(command, cpu):
    """Returns the seconds that a command takes, and the words that it prints."""
    clock = (lambda: sum(os.times()[2:4])) if cpu else time.perf_counter
    start = clock()
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return clock() - start, output.split()


def same_word(a, b):
    """Floats are compared by value, and with some slack, since gcc fuses operations on some CPUs."""
    try:
        return a == b or "." in a + b and math.isclose(float(a), float(b), rel_tol=1e-9)
    except ValueError:
        return False


def measure(name, commands, options):
    best, expected = {}, None
    for _ in range(options.rounds):
        for contender, command in commands.items():
            seconds, words = timed(command, options.cpu)
            expected = expected or words
            if not words or len(words) != len(expected) or not all(map(same_word, words, expected)):
                sys.exit(f"{name}: {contender} printed {words}, but gcc printed {expected}")
            best[contender] = min(seconds, best.get(contender, math.inf))
    return best


def row(label, cells):
    print(f"{label:<16}" + "".join(f"{cell:>13}" for cell in cells), flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="PROGRAM", help="default: all of them")
    parser.add_argument("--sdtc", type=Path, help="the binary to time; default: a fresh release build")
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("--cpu", action="store_true", help="count CPU time, not time on the clock")
    options = parser.parse_args()
    if unknown := set(options.names) - set(SIZES):
        parser.error(f"no program {', '.join(unknown)}; there are {', '.join(SIZES)}")
    if missing := [tool for tool in ("gcc", "luajit") if not shutil.which(tool)]:
        sys.exit(f"install {' and '.join(missing)} first")
    sdtc = options.sdtc.resolve() if options.sdtc else release_sdtc()

    row("seconds", ["gcc", "luajit", "run", "built", *(f"{ours}/{peer}" for ours, peer in RATIOS)])
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        for name in options.names or SIZES:
            best = measure(name, prepare(name, sdtc, Path(folder)), options)
            ratios.append([best[ours] / best[peer] for ours, peer in RATIOS])
            row(name, [f"{seconds:.3f}" for seconds in best.values()] + [f"{r:.2f}" for r in ratios[-1]])
    row("geometric mean", [""] * 4 + [f"{statistics.geometric_mean(column):.2f}" for column in zip(*ratios)])


if __name__ == "__main__":
    main()
