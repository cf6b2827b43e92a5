"""The simulation study of Schraiber, Evans and Slatkin: python -m benchmarks.simulation_study

Ages are uniform on 0.1 to 0.3 diffusion units, and α₁ and α₂ on 0 to 100, at constant size. Twenty chromosomes are
sampled every 0.05 units from 0.4 ago to the present. Trajectories come from the discrete Wright-Fisher process, and are
drawn again until the allele survives to the present and is seen. Each fit has the default priors and bounds,
and is checked against the grid engine.
"""

import argparse
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks.resumable import ROOT, results, sample
from wfdash import engines
from wfdash.model import Analysis, History
from wfdash.model.simulate import even_design, simulate
from wfdash.model.trajectories import Scenario
from wfdash.plots import style
from wfdash.results.agreement import agrees
from wfdash.results.density import mode

SIZE, UNIT = 10_000, 20_000  # with a generation a year, UNIT years are one diffusion unit
TEMPLATE = Analysis(
    samples=even_design(9, 0.4 * UNIT, 20),
    history=History.constant(SIZE),
    generation_time=1,
    reference_size=SIZE,
)
LABELS = {"alpha1": "α₁", "alpha2": "α₂", "age_years": "Age (diffusion units)"}
PAPER_ESS = 150


def data_set(index: int) -> Analysis:
    alpha1, alpha2, age = np.random.default_rng([1, index]).uniform([0, 0, 0.1], [100, 100, 0.3])
    scenario = Scenario(s1=alpha1 / (2 * SIZE), s2=alpha2 / (2 * SIZE), age_years=age * UNIT)
    return simulate(TEMPLATE, scenario, seed=index)


def fit_one(index: int, ess: float) -> dict:
    analysis = data_set(index)
    alpha1, alpha2, age = 2 * SIZE * analysis.truth.s1, 2 * SIZE * analysis.truth.s2, analysis.truth.age_years / UNIT
    posterior = sample(analysis, seed=index, ess=ess)
    row = {
        "converged": posterior.status == "converged",
        "agrees": bool(agrees(engines.checked(posterior, engines.solve(analysis)))),
        "age_ess": posterior.diagnostics["age_years"].ess,
        "cpu_seconds": posterior.cpu_seconds,
    }
    for name, truth, unit in (("alpha1", alpha1, 1), ("alpha2", alpha2, 1), ("age_years", age, UNIT)):
        row[name] = [truth, mode(posterior, name) / unit, *(posterior.quantiles(name) / unit)]
    return row


def report(rows: list[dict]) -> None:
    seconds = np.array([row["cpu_seconds"] for row in rows])
    print(f"Converged: {sum(row['converged'] for row in rows):,} of {len(rows):,}")
    print(f"Age ESS above {PAPER_ESS}: {sum(row['age_ess'] > PAPER_ESS for row in rows):,}")
    print(f"Self-check against the grid passed: {sum(row['agrees'] for row in rows):,}")
    for key, label in (("converged", "Did not converge"), ("agrees", "Failed the self-check")):
        if failed := [index for index, row in enumerate(rows) if not row[key]]:
            print(f"{label}: data sets {failed}")
    print(f"CPU-seconds: {seconds.sum():,.0f} in all, median {np.median(seconds):.2f}, most {seconds.max():.1f}\n")
    print("| | Mode: bias | Mode: RMS error | Median: bias | Median: RMS error | In 50% interval | In 90% interval |")
    print("|---|---|---|---|---|---|---|")
    for name, label in LABELS.items():
        truth, peak, q5, q25, median, q75, q95 = np.array([row[name] for row in rows]).T
        errors = [f"{f(guess - truth):.3g}" for guess in (peak, median) for f in (np.mean, _root_mean_square)]
        inside = [f"{np.mean((low <= truth) & (truth <= high)):.0%}" for low, high in ((q25, q75), (q5, q95))]
        print("|", " | ".join([label, *errors, *inside]), "|")


def _root_mean_square(values: np.ndarray) -> float:
    return np.sqrt(np.mean(values**2))


def draw(rows: list[dict], path: Path) -> None:
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    for axes, (name, label) in zip(figure.subplots(1, 3), LABELS.items(), strict=True):
        truth, peak = np.array([row[name][:2] for row in rows]).T
        axes.scatter(truth, peak, s=7, color=style.POSTERIOR, alpha=0.45, linewidths=0)
        axes.plot(ends := [truth.min(), truth.max()], ends, "--", color=style.INK, linewidth=1)
        axes.set(title=label, xlabel="Truth", ylabel="Posterior mode")
        axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=130)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--count", type=int, default=1000, help="data sets")
    parser.add_argument("--ess", type=int, default=1000, help="effective draws that a fit must reach")
    parser.add_argument("--threads", type=int)
    parser.add_argument("--logs", type=Path, default=ROOT / "build" / "validation", help="delete it to start afresh")
    parser.add_argument("--figure", type=Path, default=ROOT / "assets" / "simulation-study.png")
    args = parser.parse_args()
    rows = results(args.logs / f"study-{args.ess}.jsonl", partial(fit_one, ess=args.ess), args.count, args.threads)
    report(rows)
    draw(rows, args.figure)
    return not all(row["converged"] for row in rows)


if __name__ == "__main__":
    raise SystemExit(main())
