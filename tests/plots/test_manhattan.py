from wfdash.io.export.figures import to_bytes
from wfdash.plots.manhattan import Point, genome, manhattan

SITES = [("chr1", 5e6), ("chr1", 9e6), ("chr2", 1e6), ("chr2", 3e6)]


def test_chromosomes_lie_side_by_side_and_the_highest_point_is_named():
    heights = (0.5, -1, 12, 3)
    found = [Point(row, *site, heights[row], f"$rs_{row}$", 0.1) for row, site in enumerate(SITES)]
    chart = manhattan(found, genome(SITES))
    frame = chart.frames["manhattan"]
    tops = [frame.marks[name].columns for name in ("top 0", "top 1")]
    x = [x for _, x in sorted(pair for top in tops for pair in zip(top["row"], top["x"], strict=True))]
    assert frame.x.start < x[0] < x[1] < x[2] < x[3] < frame.x.end
    assert frame.y.start <= -1 and frame.y.end > 12
    assert list(frame.marks["best"].columns["row"]) == [2]
    assert "$rs_2$" in to_bytes(chart, "svg").decode()


def test_one_chromosome_is_shown_in_megabases():
    axis = genome(SITES[:2]).axis
    assert (round(axis.start), round(axis.end), axis.label) == (5, 9, "Position on chr1 (Mb)")
