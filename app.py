"""The dashboard: `panel serve app.py`."""

from wfdash.ui.serving.session import open_page

open_page()
