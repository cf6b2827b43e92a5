from bokeh import models
from bokeh.core.property.descriptors import PropertyDescriptor
from bokeh.themes import Theme

from wfdash.ui.serving import tuning

KINDS = (models.Plot, models.LinearAxis, models.LogAxis, models.Line, models.Text, models.Toolbar, models.Div)


def defaults():
    """Each is read twice, so that the second comes from memory."""
    plain, themed = [kind() for kind in KINDS * 2], [kind() for kind in KINDS]
    theme = Theme(json={"attrs": {"Plot": {"width": 123}, "Axis": {"major_tick_in": 9}}})
    for model in themed:
        theme.apply_to_model(model)
    values = [model.properties_with_values(include_undefined=True) for model in [*plain, *themed, models.Plot()]]
    return [{name: describe(value) for name, value in found.items()} for found in values]


def describe(value):
    return type(value) if isinstance(value, models.Model) else repr(value)


def test_models_have_the_same_defaults_and_share_none(monkeypatch):
    for name in ("has_unstable_default", "_get_default"):
        monkeypatch.setattr(PropertyDescriptor, name, getattr(PropertyDescriptor, name))
    monkeypatch.setattr(tuning, "_tuned", False)
    before = defaults()
    tuning.tune_bokeh()
    assert defaults() == before

    first, second = models.Plot(), models.Plot()
    first.tags.append("mine")
    assert (first.tags, second.tags, models.Plot().tags) == (["mine"], [], [])
    assert first.x_range is first.x_range is not second.x_range
