from benchmarks.harness import wait_until_drawn

FIND = "const view = Bokeh.index.query_one((view) => view.model.name === 'frequency'), plot = view?.model;"
SPAN = f"() => {{ {FIND} return [plot?.id, plot?.x_range.start, plot?.x_range.end] }}"
BOX = f"() => {{ {FIND} return view.el.getBoundingClientRect().toJSON() }}"


def test_a_zoom_outlasts_a_new_result_and_a_new_shape_draws(page):
    wait_until_drawn(page, posterior="converged")
    whole, box = page.evaluate(SPAN), page.evaluate(BOX)
    x, y = box["x"] + 0.6 * box["width"], box["y"] + 0.3 * box["height"]
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 120, y + 60, steps=4)
    page.mouse.up()
    page.wait_for_function(f"start => ({SPAN})()[1] < 0.7 * start", arg=whole[1])
    zoomed = page.evaluate(SPAN)

    cell = page.locator("input[data-field=derived]").nth(3)
    cell.fill("5")
    cell.press("Enter")
    wait_until_drawn(page, edits=1, posterior="converged")
    assert page.evaluate(SPAN) == zoomed

    page.mouse.dblclick(x, y)
    page.wait_for_function(f"start => ({SPAN})()[1] > 0.8 * start", arg=whole[1])

    page.get_by_role("button", name="Examples").click()
    page.get_by_role("button", name="Lactase").click()
    page.get_by_text("dates pooled for display").wait_for()
    page.wait_for_function(f"() => {{ const [, start] = ({SPAN})(); return start > 4000 && start < 5000 }}")
