"""The dashboard: `panel serve app.py`."""

from wfdash.ui.session import open_page

open_page()
