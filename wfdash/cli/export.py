"""`wfdash export`: figures, tables and a report from a saved run, and figures from a scan's table."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wfdash.io.export.options import (
    DEFAULT_PLOTS,
    FIGURE_FORMATS,
    PRESETS,
    TABLES,
    check_dpi,
    format_of,
    needs_check,
    one_of,
    table_of,
)
from wfdash.io.saving import check_destination, write_atomic
from wfdash.model import InputError

if TYPE_CHECKING:
    from wfdash.io.source import Source
    from wfdash.results.posterior import Posterior


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "export",
        help="write figures, tables or a report from a saved run, or plot a scan",
        description="Each OUT is written in the form that its suffix names: a figure (.pdf, .svg, .png), a table "
        "(.csv), the report (.html), or all of them (.zip).",
        epilog="example: wfdash export run.nc figure.pdf draws.csv report.html",
    )
    add = parser.add_argument
    add("saved", metavar="RUN.nc", help="a run saved by `wfdash fit --out`, or by the page; or a scan's table")
    add("out", nargs="+", type=Path, metavar="OUT", help="the files to write")
    add(
        "--plots",
        type=lambda text: [name.strip() for name in text.split(",")],
        metavar="A,B,...",
        help="a figure's panels: frequency, selection (the default two), marginals, age, change, predictive, traces; "
        "of a scan: manhattan, quantile",
    )
    add("--preset", choices=PRESETS, default="page", help="89 mm wide, 183 mm wide (default), or 16:9")
    add("--dpi", type=float, default=300, metavar="N", help="the resolution of a PNG (default 300)")
    add("--table", choices=TABLES, help="what a CSV holds (default: the one in its name, or else the summary)")
    add("--pinned", metavar="OTHER.nc", help="a second run, drawn for comparison")
    add("--scale", choices=("alpha", "s"), default="alpha", help="show selection as α = 2·N0·s (default), or as s")
    add("--show-prior", action="store_true", help="draw the prior behind the posterior")
    add("--show-check", action="store_true", help="lay the grid's posterior over the sampler's")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    check_dpi(args.dpi)
    for path in args.out:
        format_of(path)
        check_destination(path)
    from wfdash.io.source import Source

    source = Source.from_path(args.saved)
    (_export_scan if _is_scan(source) else _export_run)(source, args)
    return 0


def _is_scan(source: "Source") -> bool:
    from wfdash.io.load import is_run

    if is_run(source):
        return False
    from wfdash.scanning.table import is_table  # which loads the engines

    return is_table(source)


def _export_scan(source: "Source", args: argparse.Namespace) -> None:
    from wfdash.io.export.figures import to_bytes
    from wfdash.scanning.findings import Findings

    for path in args.out:
        if format_of(path) not in FIGURE_FORMATS:
            raise InputError(f"{path}: a scan's table gives only figures. End the name in .pdf, .svg or .png.")
    for key in ("table", "pinned", "show_prior", "show_check"):
        if getattr(args, key):
            raise InputError(f"--{key.replace('_', '-')} applies to a saved run, not to a scan's table. Leave it out.")
    plots = {"manhattan": Findings.manhattan, "quantile": Findings.quantile}
    names = [one_of("plot", name, plots) for name in dict.fromkeys(args.plots or ())]
    findings = Findings.read(source)
    ranked = "z" in findings.rows
    if "quantile" in names and not ranked:
        raise InputError(f"{args.saved}: the quantile plot needs the column z. Scan again with --rank.")
    charts = [plots[name](findings) for name in names or (plots if ranked else ["manhattan"])]
    for path in args.out:
        write_atomic(path, to_bytes(charts, format_of(path), preset=args.preset, dpi=args.dpi))
        print(f"Saved {path}", file=sys.stderr)


def _export_run(source: "Source", args: argparse.Namespace) -> None:
    from wfdash import api
    from wfdash.api.fitting import with_check
    from wfdash.io.export.files import check_plots
    from wfdash.io.source import Source

    posterior, plots = _read(source, args.saved), args.plots or DEFAULT_PLOTS
    pinned = _read(Source.from_path(args.pinned), args.pinned) if args.pinned else None
    keys = ("preset", "dpi", "table", "scale", "show_prior", "show_check")
    if any(format_of(path) in (*FIGURE_FORMATS, "zip") for path in args.out):
        check_plots(posterior, plots)
    if not posterior.robustness and any(needs_check(format_of(p), args.table or table_of(p)) for p in args.out):
        print("Fitting other models and assumptions, as the run was saved without --check.", file=sys.stderr)
        posterior = with_check(posterior)
    for path in args.out:
        api.save(posterior, path, plots=plots, pinned=pinned, **{key: getattr(args, key) for key in keys})
        print(f"Saved {path}", file=sys.stderr)
    if posterior.status != "converged":
        print(f"wfdash: warning: {args.saved} has not converged ({posterior.status}).", file=sys.stderr)


def _read(source: "Source", path: str) -> "Posterior":
    from wfdash.io.export.run_file import read_run

    if source.opening.startswith("{"):
        raise InputError(f"{path}: this is an analysis, not a run. Fit it first: wfdash fit {path} --out run.nc")
    return read_run(source)
