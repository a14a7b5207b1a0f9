#!/usr/bin/env python3
"""Times `sdtc grammar check` beside `bison -fsyntax-only`, and checks that both count the same states and conflicts.

The two run in turn as whole processes; each figure is the median of the runs. Peak memory is the kernel's count
for the process, which is never below this script's own size. Without a file it uses a generated grammar of the
size and shape of an SQL dialect's.
"""
import argparse
import json
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def generate(statements=700, words=450, operators=30):
    """Many kinds of statement, with expressions in them, and hundreds of keywords that may also be names."""
    rng = random.Random(1)
    keywords = [f"WORD{n}" for n in range(words)]
    reserved = [f"CLAUSE{n}" for n in range(60)]
    lines = ["%token NAME NUMBER " + " ".join(keywords + reserved)]
    lines += [f"%{rng.choice(['left', 'right', 'nonassoc'])} OP{n}" for n in range(operators)]
    lines += ["%%", "script: %empty | script statement ';' ;", "name: NAME | keyword ;"]
    lines.append("keyword: " + " | ".join(keywords) + " ;")
    lines.append("value: NUMBER | name | name '(' values ')' | '(' value ')'")
    lines += [f"  | value OP{n} value {{ $$ = apply({n}, $1, $3); }}" for n in range(operators)]
    lines += ["  ;", "values: value | values ',' value ;", "names: name | names ',' name ;"]
    operands = ["name", "name", "value", "NUMBER", "'(' values ')'", "'(' names ')'", "names"]
    for n in range(statements):
        head = f"{keywords[n % 20]} {keywords[20 + n // 20]}"
        first, second, third = rng.sample(reserved, 3)
        lines.append(f"statement: {head} {rng.choice(operands)} option{n} {{ emit(\"}} {n}\"); }} ;")
        lines.append(f"option{n}: %empty | {first} {rng.choice(operands)} | {second} {third} NUMBER ;")
    return "\n".join(lines) + "\n"


def measure(command):
    """Wall seconds, CPU seconds and peak MiB."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        sys.exit(f"{command[0]} failed")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def our_counts(check):
    run = subprocess.run([*check, "--format", "json", "--search-steps", "0"], capture_output=True, text=True)
    if not run.stdout:
        sys.exit(run.stderr)
    result = json.loads(run.stdout)
    return result["rules"], [result["states"], result["shift_reduce"], result["reduce_reduce"]]


def bisons_counts(grammar, folder):
    """Bison has one more state, after the end marker, and drops unreachable states unless it is told not to."""
    report = Path(folder, "report")
    options = ["-Flr.keep-unreachable-state=true", "-Wnone", "--report=state", f"--report-file={report}"]
    command = ["bison", *options, "-o", "parser.c", Path(grammar).resolve()]
    run = subprocess.run(command, cwd=folder, env={**os.environ, "LC_ALL": "C"})
    if not report.exists():
        sys.exit(f"bison wrote no report (exit code {run.returncode})")
    with open(report, errors="replace") as lines:
        headings = "".join(line for line in lines if line.startswith("State "))
    conflicts = [sum(map(int, re.findall(rf"(\d+) {kind}/reduce", headings))) for kind in ("shift", "reduce")]
    return [len(re.findall(r"^State \d+$", headings, re.M)) - 1, *conflicts]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("grammar", nargs="?", help="a yacc file (default: a generated one)")
    parser.add_argument("--runs", type=int, default=11)
    parser.add_argument("--sdtc", help="the command to time (default: a release build of this checkout)")
    options = parser.parse_args()
    if not options.sdtc:
        subprocess.run(["cargo", "build", "--quiet", "--release"], cwd=ROOT, check=True)
        options.sdtc = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/sdtc"
    with tempfile.TemporaryDirectory() as folder:
        grammar = options.grammar or Path(folder, "generated.y")
        if not options.grammar:
            grammar.write_text(generate())
        check = [options.sdtc, "grammar", "check", "--notation", "yacc", grammar]
        commands = {"sdtc": check, "Bison": ["bison", "-fsyntax-only", grammar]}
        runs = [[measure(command) for command in commands.values()] for _ in range(options.runs)]
        (rules, ours), theirs = our_counts(check), bisons_counts(grammar, folder)
    if ours != theirs:
        sys.exit(f"states, shift/reduce and reduce/reduce differ: sdtc has {ours} and Bison {theirs}")
    print(f"{Path(grammar).name}: {rules} rules, {ours[0]} states, {ours[1]} shift/reduce, {ours[2]} reduce/reduce")
    medians = [[statistics.median(figures) for figures in zip(*of_tool)] for of_tool in zip(*runs)]
    for name, (wall, cpu, memory) in zip(commands, medians):
        print(f"{name:<8}{wall:8.3f} s{cpu:8.3f} s of CPU{memory:8.0f} MiB at most")
    print(f"sdtc is {medians[1][0] / medians[0][0]:.1f} times as fast as Bison")


if __name__ == "__main__":
    main()
