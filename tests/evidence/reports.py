"""The report's figures. An experiment runs one family's test, so these series are posted."""

import numpy as np

from app.power.process import Process
from app.report.requests import ReportOptions


def report_rates(product, family, request):
    """`family` only files the cell under one of the report's tests."""
    generator, count = Process(**request["process"]).at(request["n"]), request["experiments"]
    series = np.vstack(
        [generator.series(request["seed"], batch) for batch in range(-(-count // generator.batch))]
    )
    reporter, reports = product.service.reporter(), []
    for seed, y in enumerate(series[:count].cumsum(axis=1) if request.get("summed") else series[:count]):
        options = ReportOptions(replications=request["replications"], period=request.get("period"), seed=seed)
        reports.append(reporter.batch({"": y.tolist()}, None, options).results[0].result)
    return {
        "rejection_rate": np.mean([report.p_value <= 0.05 for report in reports]),
        "orders": np.bincount([report.order for report in reports], minlength=3).tolist(),
        "trends": {
            kind: sum(report.trend == kind for report in reports) for kind in {r.trend for r in reports}
        },
        "too_short": sum(any(w.code == "too_short_to_tell" for w in report.warnings) for report in reports),
    }
