"""Lets core objects print themselves, and show themselves in Jupyter.

This is the one place where an import points upward, and only when something is displayed.
"""


class Displayed:
    def __str__(self) -> str:
        from flowmodels.report.text import describe

        return describe(self)

    def _repr_html_(self) -> str:
        from flowmodels.report.notebook import to_html

        return to_html(self)
