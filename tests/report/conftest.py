import sys

import pytest

from flowmodels.report import drawing
from flowmodels.report.drawing import layout, plan


@pytest.fixture
def without_graphviz(monkeypatch):
    """As where pygraphviz has no wheel."""
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    monkeypatch.delitem(sys.modules, "flowmodels.report.drawing.graphviz_layout", raising=False)
    monkeypatch.delattr(drawing, "graphviz_layout", raising=False)
    caches = (layout._engine, plan._clearest)
    for cached in caches:
        cached.cache_clear()
    yield
    for cached in caches:
        cached.cache_clear()
