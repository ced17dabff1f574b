"""The presenter for routes, for tableaux, and for each value of `Problem.extension`."""

from flowmodels.core.problem import Extension
from flowmodels.core.result import Result
from flowmodels.report.extensions.presenter import Presenter


def presenter_for(result: Result) -> Presenter | None:
    if result.instance.finds_routes:
        from flowmodels.report.extensions import routes

        return routes.PRESENTER
    if result.instance.is_tableau:
        from flowmodels.report.extensions import tableaux

        return tableaux.PRESENTER
    if (extension := result.instance.extension) is None:
        return None
    # Imported here, since they use the words and tables that ask for them.
    from flowmodels.report.extensions import charges, commodities, programs

    return {
        Extension.CHARGES: charges.PRESENTER,
        Extension.COMMODITIES: commodities.PRESENTER,
        Extension.OWN_CONSTRAINTS: programs.PRESENTER,
    }[extension]
