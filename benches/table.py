#!/usr/bin/env python3
"""Times `sdtc table` beside Miller (`mlr`) on a generated CSV file, and checks that their outputs agree.

Each tool adds two columns to every row, with all the cores that it will use, and writes a file. The whole
process is timed once.
"""
import argparse
import itertools
import math
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BLOCK = 100_000


def generate(path, rows):
    """The cells but the first repeat after a block, since Python would take longer to make them than the tools to read."""
    rng = random.Random(1)
    kinds = ["bolt", "nut", "washer", "spring pin"]
    tails = [f",{rng.choice(kinds)},{rng.uniform(-100, 100):.4f},{rng.uniform(0, 1000):.2f}\n" for _ in range(BLOCK)]
    with open(path, "w") as file:
        file.write("id,kind,x,y\n")
        for start in range(0, rows, BLOCK):
            file.write("".join(map(str.__add__, map(str, range(start, min(start + BLOCK, rows))), tails)))


def measure(command, output):
    """Wall seconds, CPU seconds and peak MiB."""
    start = time.perf_counter()
    with open(output, "w") as file:
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=file).pid, 0)
    if status:
        sys.exit(f"{command[0]} failed")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def check(ours, theirs):
    """Counts every row, and compares every hundredth."""
    with open(ours) as our_lines, open(theirs) as their_lines:
        for our_line, their_line in itertools.islice(zip(our_lines, their_lines, strict=True), 1, None, 100):
            a, b = our_line.split(","), their_line.split(",")
            close = all(math.isclose(float(x), float(y), rel_tol=1e-12) for x, y in zip(a[4:], b[4:], strict=True))
            if a[:4] != b[:4] or not close:
                sys.exit(f"the outputs differ:\n{our_line}{their_line}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--sdtc", help="the command to time (default: a release build of this checkout)")
    options = parser.parse_args()
    if not options.sdtc:
        subprocess.run(["cargo", "build", "--quiet", "--release"], cwd=ROOT, check=True)
        options.sdtc = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/sdtc"
    with tempfile.TemporaryDirectory() as folder:
        data, ours, theirs = (Path(folder, name) for name in ("data.csv", "sdtc.csv", "miller.csv"))
        generate(data, options.rows)
        table = [options.sdtc, "table", data, "--column", "r = sqrt(x^2 + y^2)", "--column", "d = 2 * r + x"]
        miller = ["mlr", "--csv", "put", "$r = sqrt($x**2 + $y**2); $d = 2 * $r + $x", data]
        runs = {"sdtc": measure(table, ours), "Miller": measure(miller, theirs)}
        check(ours, theirs)
        print(f"{options.rows} rows, {data.stat().st_size >> 20} MiB, {os.cpu_count()} cores")
    for name, (wall, cpu, memory) in runs.items():
        print(f"{name:<8}{wall:8.2f} s{cpu:8.2f} s of CPU{memory:8.0f} MiB at most")
    print(f"sdtc is {runs['Miller'][0] / runs['sdtc'][0]:.1f} times as fast as Miller")


if __name__ == "__main__":
    main()
