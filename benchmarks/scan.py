"""The time and the memory of `wfdash scan`: python -m benchmarks.scan [--quick] [--vcf FILE --dates FILE].

Without files it simulates a region of 760 variants in 520 specimens.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

from benchmarks.steal import report_steal

SIZE, GENERATION_TIME = 5000, 28.1
SCALES = ("--reference-size", str(SIZE), "--generation-time", str(GENERATION_TIME))
SELECTED, S2 = "sim_selected", 0.08


class Measure(NamedTuple):
    variants: int
    seconds: float
    megabytes: float


def simulate_region(folder: Path, variants: int, specimens: int, seed: int = 1) -> tuple[Path, Path]:
    """A VCF of pseudo-haploid calls, a third of them missing, and its dates. The variants drift independently, and
    the one named SELECTED is under additive selection."""
    rng = np.random.default_rng(seed)
    years = np.sort(rng.integers(80, 450, specimens) * 10)[::-1]
    generation = np.rint((years[0] - years) / GENERATION_TIME).astype(int)
    chosen = np.arange(variants) == variants * 3 // 5
    path = [np.where(chosen, 0.05, rng.uniform(0.05, 0.95, variants))]
    for _ in range(generation[-1]):
        x = path[-1]
        path.append(rng.binomial(2 * SIZE, x + chosen * S2 / 2 * x * (1 - x)) / (2 * SIZE))
    calls = np.where(rng.random((specimens, variants)) < np.array(path)[generation], "1/1", "0/0")
    calls[rng.random(calls.shape) < 1 / 3] = "./."
    names = [f"S{number + 1:03}" for number in range(specimens)]
    positions = 135_000_000 + np.cumsum(rng.integers(500, 5000, variants))
    vcf, dates = folder / "region.vcf", folder / "region-dates.tsv"
    with vcf.open("w", newline="\n") as file:
        file.write("##fileformat=VCFv4.2\n##source=simulated\n")
        print("#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *names, sep="\t", file=file)
        for k, position in enumerate(positions):
            name, alleles = SELECTED if chosen[k] else f"sim_{k + 1}", rng.permutation(list("ACGT"))[:2]
            print(2, position, name, *alleles, ".", "PASS", ".", "GT", *calls[:, k], sep="\t", file=file)
    rows = "".join(f"{name}\t{age}\n" for name, age in zip(names, years, strict=True))
    dates.write_text("Sample\tAge (cal BP)\n" + rows, newline="\n")
    return vcf, dates


def measure(vcf: Path, dates: Path, threads: int, out: Path) -> Measure:
    """The whole command, from the start of Python."""
    options = ["--dates", str(dates), *SCALES, "--threads", str(threads), "--out", str(out)]
    start, peak = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, "-m", "wfdash", "scan", str(vcf), *options], stderr=subprocess.PIPE)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
        time.sleep(0.02)
    seconds, said = time.perf_counter() - start, process.stderr.read().decode()
    if not out.exists() or "strongest" not in said:
        sys.exit(said)
    return Measure(len(out.read_text().splitlines()) - 1, seconds, peak / 1e6)


def repeated(vcf: Path, times: int, copy: Path) -> Path:
    lines = vcf.read_text().splitlines(keepends=True)
    body = [line for line in lines if not line.startswith("#")]
    copy.write_text("".join(lines + body * (times - 1)))
    return copy


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="simulate 20 variants")
    parser.add_argument("--vcf", type=Path, help="not gzipped")
    parser.add_argument("--dates", type=Path)
    args = parser.parse_args()
    if bool(args.vcf) != bool(args.dates):
        parser.error("--vcf and --dates go together")
    cores = os.cpu_count() or 1
    with tempfile.TemporaryDirectory() as name, report_steal():
        folder = Path(name)
        measure(*simulate_region(folder, 4, 50), 1, folder / "compiled.csv")
        vcf, dates = (args.vcf, args.dates) if args.vcf else simulate_region(folder, 20 if args.quick else 760, 520)
        print("| Variants | Threads | Seconds | Variants a second | Peak memory (MB) |\n|--:|--:|--:|--:|--:|")
        for k, (file, threads) in enumerate(((vcf, 1), (vcf, cores), (repeated(vcf, 10, folder / "ten.vcf"), cores))):
            variants, seconds, megabytes = measure(file, dates, threads, folder / f"{k}.csv")
            print(
                f"| {variants:,} | {threads} | {seconds:.1f} | {variants / seconds:.0f} | {megabytes:.0f} |", flush=True
            )


if __name__ == "__main__":
    main()
