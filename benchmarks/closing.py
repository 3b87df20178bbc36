"""The whole `value` command on large CSV files, beside lifelib's projection alone.

python benchmarks/closing.py [ROWS ...]      By default 1000000 and 10000000. Needs the [lifelib] extra, and Unix.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MAKE = Path(__file__).parents[1] / "workbooks" / "make_policies.py"
MONTHLY = "term-pasem2020"


def run(*words: object, cache: Path) -> tuple[float, float]:
    """The seconds and the peak megabytes of one new process."""
    command = [sys.executable, "-m", "actuarial", "value", *map(str, words), "--date", "2025-12-31", "--json"]
    start = time.perf_counter()
    settings = {**os.environ, "NUMBA_CACHE_DIR": str(cache)}
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=settings)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = status
    if status:
        raise SystemExit(f"failed: {' '.join(command)}")
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def lifelib_seconds(folder: Path) -> float:
    """For each point, warm. In a process of its own, since a child's peak memory starts from its parent's."""
    done = subprocess.run([sys.executable, __file__, "--lifelib", folder], check=True, capture_output=True)
    return float(done.stdout)


def measure(folder: Path, sizes: list[int]) -> None:
    cache, book = folder / "cache", folder / "book.csv"
    first, second = (run("sample:policies", cache=cache)[0] for _ in range(2))
    print(f"The sample: {first:.1f} s on the first run, {second:.1f} s after it")
    print(
        f"{'run':22}{'policies':>12}{'seconds':>9}{'peak MB':>9}{'lifelib s/100,000':>19}{'x per policy':>14}"
    )
    flows, by_policy = ("--flows", folder / "flows.csv"), ("-o", folder / "policies.csv")
    for size, mixed in [*((size, False) for size in sizes), (sizes[0], True)]:
        only = [] if mixed else ["--product", MONTHLY]
        subprocess.run([sys.executable, MAKE, book, "--rows", str(size), *only], check=True)
        cases = {"totals and flows": flows, "and a CSV by policy": (*flows, *by_policy)}
        cases = {"the sample mix, flows": flows} if mixed else cases
        # They take turns, since a shared machine's speed drifts.
        rounds = [
            (lifelib_seconds(folder), [run(book, *options, cache=cache) for options in cases.values()])
            for _ in range(5 if size == sizes[0] else 1)
        ]
        theirs = statistics.median(seconds for seconds, _ in rounds)
        for label, runs in zip(cases, zip(*(ours for _, ours in rounds), strict=True), strict=True):
            seconds, megabytes = statistics.median(s for s, _ in runs), max(m for _, m in runs)
            ratio = theirs * size / seconds
            print(f"{label:22}{size:12,}{seconds:9.2f}{megabytes:9,.0f}{1e5 * theirs:19.2f}{ratio:14.1f}")


def main() -> None:
    if sys.argv[1:2] == ["--lifelib"]:
        from projection import POINTS, copy_model, lifelib_timer

        print(lifelib_timer(copy_model(Path(tempfile.mkdtemp(dir=sys.argv[2]))))()[0] / POINTS)
        return
    with tempfile.TemporaryDirectory() as scratch:
        measure(Path(scratch), [int(word) for word in sys.argv[1:]] or [1_000_000, 10_000_000])


if __name__ == "__main__":
    main()
