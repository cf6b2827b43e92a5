"""Charts as SVG, PDF and PNG, alone or as the lettered panels of one figure. Text stays text in SVG and PDF."""

import io
import threading
import warnings
from collections.abc import Iterator, Sequence
from string import ascii_uppercase

import matplotlib.style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from wfdash.io.export import fonts
from wfdash.io.export.options import FIGURE_FORMATS, PRESETS, Preset, check_dpi, one_of
from wfdash.model import InputError
from wfdash.plots.chart import Chart
from wfdash.plots.printed import PrintedChart
from wfdash.version import __version__

_POINTS = 72 / 25.4  # in a millimetre
_MOST_PIXELS = 60_000_000
_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "wfdash",
    "pdf.fonttype": 42,
    "font.sans-serif": ["DejaVu Sans"],
    "text.parse_math": False,  # a $ in a name is a dollar sign
    "text.hinting": "no_hinting",
}
_DRAWING = threading.Lock()  # Matplotlib's settings and fonts are shared by all threads


def to_bytes(charts: Chart | Sequence[Chart], form: str, *, preset: str = "page", dpi: float = 300) -> bytes:
    """`form` is "svg", "pdf" or "png". The same charts give the same bytes."""
    one_of("format", form, FIGURE_FORMATS)
    paper, dpi = PRESETS[one_of("preset", preset, PRESETS)], check_dpi(dpi)
    charts = [charts] if isinstance(charts, Chart) else list(charts)
    maker = f"wfdash {__version__}"
    metadata = {"svg": {"Creator": maker, "Date": None}, "pdf": {"Creator": maker, "CreationDate": None}}
    file = io.BytesIO()
    with _DRAWING, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        families = fonts.families("".join(words for chart in charts for words in _words(chart)))
        with matplotlib.style.context(["default", _STYLE | {"font.family": [*families, "sans-serif"]}]):
            figure = compose(charts, paper)
            if form == "png" and figure.get_size_inches().prod() * dpi**2 > _MOST_PIXELS:
                raise InputError(f"at {dpi:g} dpi the image passes {_MOST_PIXELS:,} pixels. Lower it, or save a PDF.")
            figure.savefig(file, format=form, dpi=dpi, metadata=metadata.get(form, {"Software": maker}))
    if form == "svg":  # drawing programs try only the first font, and Arial is the commoner of these twins
        return file.getvalue().replace(b"font-family: 'Liberation Sans'", b"font-family: 'Arial', 'Liberation Sans'")
    return file.getvalue()


def compose(charts: Sequence[Chart], paper: Preset) -> Figure:
    """The figure, exactly as wide as `paper`."""
    abreast = paper.abreast + (paper.height_mm is not None and len(charts) > 4)
    rows = [charts[first : first + abreast] for first in range(0, len(charts), abreast)]
    unit = paper.type_size / 11
    if paper.height_mm:  # a slide cannot grow, so its type shrinks
        unit /= max(len(rows), max(map(len, rows)) - 1) ** 0.7
    margin, gap = paper.margin_mm * _POINTS, 22 * unit
    width = paper.width_mm * _POINTS
    cells = [(width - 2 * margin - gap * (len(row) - 1)) / len(row) for row in rows]
    # A plot's proportions are those it has in a column. A wider one grows less in height than in width.
    heights = [
        max(chart.aspect for chart in row) * 380 * unit * (cell / unit / 380) ** 0.55
        for row, cell in zip(rows, cells, strict=True)
    ]
    spare = 2 * margin + gap * (len(rows) - 1)
    height = sum(heights) + spare
    height = paper.height_mm * _POINTS if paper.height_mm else max(min(height, 247 * _POINTS), 0.75 * height)
    figure = Figure(figsize=(width / 72, height / 72), dpi=72)
    FigureCanvasAgg(figure)
    letters, top = iter(ascii_uppercase if len(charts) > 1 else [""]), height - margin
    for row, cell, share in zip(rows, cells, heights, strict=True):
        tall = (height - spare) * share / sum(heights)
        boxes = [Bbox.from_bounds(margin + i * (cell + gap), top - tall, cell, tall) for i in range(len(row))]
        panels = [PrintedChart(figure, chart, box, unit, next(letters)) for chart, box in zip(row, boxes, strict=True)]
        for panel in panels:
            panel.draw(max(other.heading for other in panels))
        top -= tall + gap
    return figure


def _words(chart: Chart) -> Iterator[str]:
    yield from (chart.title, *(key.label for key in chart.legend))
    for frame in chart.frames.values():
        yield from (frame.x.label, frame.y.label)
        yield from (words for mark in frame.marks.values() for words in mark.columns.get("text", ()))
