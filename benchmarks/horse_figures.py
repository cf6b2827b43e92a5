"""Redraw the paper's horse figures with the public API, and print the estimates as a Markdown table.

python -m benchmarks.horse_figures [--out FOLDER] [--format png|pdf|svg] [--ess N] [--engine path|grid]
"""

import argparse
import sys
from pathlib import Path

import wfdash

LOCI = ("asip", "mc1r")
PANELS = ("marginals", "selection", "frequency", "age")
HEADER = ("Locus", "History", "α₁", "α₂", "Age (years)", "Overdominant", "Log Bayes factor")


def row(locus: str, history: str, posterior: wfdash.Posterior) -> tuple[str, ...]:
    reading = wfdash.read(posterior)
    estimates = [f"{median} ({interval})" for _, median, _, interval in (each.cells for each in reading.estimates)]
    chance = reading.modes["Overdominant"]
    overdominant = f"{chance:.0%}" if chance < 0.995 else ">99%"
    return locus.upper(), history, *estimates, overdominant, f"{posterior.log_bayes_factor:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--out", type=Path, default=Path(__file__).parents[1] / "assets", metavar="FOLDER")
    parser.add_argument("--format", choices=("png", "pdf", "svg"), default="png")
    parser.add_argument("--ess", type=float, default=10_000, metavar="N")
    parser.add_argument("--engine", choices=("path", "grid"), default="path")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)

    rows = [HEADER, ("---",) * len(HEADER)]
    for locus in LOCI:
        fits = {
            history: wfdash.fit(f"{locus}-{history}", engine=args.engine, ess=args.ess, progress=sys.stderr.isatty())
            for history in ("constant", "horse")
        }
        path = args.out / f"horse-{locus}.{args.format}"
        wfdash.save(fits["horse"], path, pinned=fits["constant"], plots=PANELS, dpi=200)
        for history, posterior in fits.items():
            rows.append(row(locus, history, posterior))
            reading = wfdash.read(posterior)
            for line in (posterior.status, reading.self_check, *reading.warnings):
                print(f"{locus}-{history}: {line}", file=sys.stderr)
    for cells in rows:
        print("|", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
