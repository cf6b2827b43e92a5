"""An axis in the browser, which finds its own ticks as the user zooms. It mirrors `axes.ticks`."""

# Bokeh's type stubs lack many of its models, and mistype others.
# mypy: disable-error-code="arg-type, assignment, attr-defined, misc, union-attr"

from bokeh.models import BasicTicker, CustomJSTicker, CustomJSTickFormatter, FixedTicker, LinearAxis, NoOverlap

from wfdash.plots import style
from wfdash.plots.axes import SQUEEZE, TICK_GAP, Axis

_SCALE = f"""
const width = {SQUEEZE} * knee
const compress = (t) => knee && t > knee ? knee + width * Math.log1p((t - knee) / width) : t
const expand = (u) => knee && u > knee ? knee + width * Math.expm1((u - knee) / width) : u
"""
_TICKS = (
    _SCALE
    + """
const low = Math.min(cb_data.start, cb_data.end), high = Math.max(cb_data.start, cb_data.end)
if (!(count && high > low && isFinite(expand(high)))) return []
function even(from, to, rough) {
  const power = 10 ** Math.floor(Math.log10(rough)), miss = (m) => Math.abs(Math.log(m * power / rough))
  const step = power * [1, 2, 5, 10].reduce((a, b) => miss(b) < miss(a) ? b : a), values = []
  for (let i = Math.ceil(from / step - 1e-9); i <= to / step + 1e-9 && values.length < 50; i++) values.push(i * step)
  return values
}
const rough = (high - low) / count, ticks = even(Math.max(low, 0), Math.min(high, knee), rough)
for (const multiples of [[1], [5, 3, 2]])
  for (let p = Math.floor(Math.log10(expand(high))); p >= Math.floor(Math.log10(knee)); p--)
    for (const u of multiples.map((m) => compress(m * 10 ** p)))
      if (u >= Math.max(low, knee) && u <= high && ticks.every((at) => Math.abs(u - at) >= gap * rough)) ticks.push(u)
ticks.sort((a, b) => a - b)
return ticks.length > 1 ? ticks : even(expand(low), expand(high), (expand(high) - expand(low)) / 4).map(compress)
"""
)
_TEXT = (
    _SCALE
    + """
if (labels.length) return labels.find(([position]) => position === tick)?.[1] ?? ""
const value = expand(tick), tiny = Math.abs(value) < 1e-9 * Math.abs(ticks[0] - ticks.at(-1))
const units = compact ? [[1e9, "G"], [1e6, "M"], [1e3, "k"]] : []
const [size, suffix] = units.find(([size]) => Math.abs(value) >= size * 0.999999) ?? [1, ""]
return (tiny ? 0 : value / size).toLocaleString("en-US", {maximumSignificantDigits: 10}).replace("-", "−") + suffix
"""
)


def build_axis(axis: Axis, upright: bool = False) -> LinearAxis:
    """A Bokeh axis of the right kind, for `restyle_axis` to fill in."""
    if axis.bare or axis.ticks is not None:
        ticker = FixedTicker(ticks=[])
    else:
        ticker = CustomJSTicker(major_code=_TICKS) if axis.knee else BasicTicker(num_minor_ticks=0)
    return LinearAxis(
        ticker=ticker,
        formatter=CustomJSTickFormatter(code=_TEXT),
        axis_line_color=None if axis.bare else style.RULE,
        major_tick_in=0,
        major_tick_out=4,
        major_label_standoff=3,
        major_label_text_font=style.FONT,
        major_label_policy=NoOverlap(min_distance=-3 if upright else 5),  # digits are shorter than their boxes
        axis_label_text_color=style.INK,
        axis_label_text_font=style.FONT,
        axis_label_text_font_style="normal",
    )


def restyle_axis(model: LinearAxis, axis: Axis, magnify: float, aligned: bool = False) -> None:
    """An `aligned` label keeps a fixed distance from the axis, whatever its ticks, to line up with others."""
    model.update(
        axis_label_standoff=round(37 * magnify) if aligned else 3,
        axis_label_standoff_mode="axis" if aligned else "tick_labels",
        axis_label=axis.label,
        major_tick_line_color=style.RULE if axis.count else None,
        major_label_text_color=style.MUTED if axis.count else None,
        axis_label_text_font_size=f"{12 * magnify:.0f}px",
        major_label_text_font_size=f"{11 * magnify:.0f}px",
    )
    labels = [[float(position), text] for position, text in sorted(axis.ticks or ())]  # NoOverlap needs order
    model.formatter.args = {"knee": axis.knee or 0, "compact": axis.compact, "labels": labels}
    if axis.bare:
        return
    if axis.ticks is not None:
        model.ticker.ticks = [position for position, _ in labels]
    elif axis.knee:
        model.ticker.args = {"knee": axis.knee, "count": axis.count, "gap": TICK_GAP}
    else:
        model.ticker.desired_num_ticks = axis.count or 1
