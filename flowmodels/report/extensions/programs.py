from flowmodels.report.extensions.charges import PRESENTER as PRESENTER
