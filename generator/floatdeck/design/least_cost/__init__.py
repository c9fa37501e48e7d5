"""The semi of least cost for a site: its layout, its loading, a quick model of its limits, and the search."""
