from dataclasses import replace

import pytest

from tests.fits import sampled
from wfdash.io.export.run_file import from_bytes
from wfdash.ui.files.export import ExportView
from wfdash.ui.parts.fragment import Fragment


@pytest.fixture
def downloads(monkeypatch):
    files = {}
    monkeypatch.setattr(Fragment, "download", lambda _, name, data: files.update({name: data}))
    return files


def test_after_an_edit_files_hold_the_result_s_own_entries(new_tab, fake_engines, downloads):
    tab, run = new_tab(), replace(sampled(), analysis=replace(sampled().analysis, name="../=a b"))
    view = ExportView(tab)
    tab.open_run(run)
    fake_engines.solving.clear()
    tab.set_settings(generation_time=9)
    tab.view = "export"
    assert "The entries have changed" in view._sheet.html
    view.on_download("nc")
    view.on_download("csv", "bands")
    tab.settle(lambda: len(downloads) == 2)
    assert set(downloads) == {"a-b.nc", "a-b-bands.csv"}
    assert from_bytes(downloads["a-b.nc"]).analysis == run.analysis != tab.analysis
