"""`critval test`."""

from functools import partial
from pathlib import Path

from app.cli import output
from app.cli.charts import ChartFile
from app.cli.flags import Action, model_command, read_bytes
from app.cli.layout import print_prose
from app.cli.system_output import print_systems
from app.families.base.family import AnyFamily
from app.families.registry import takes_several
from app.render.results import results_table
from app.render.systems import only_system
from app.schemas.requests import FileQuery, series_requests
from app.service.service import Service
from app.settings import load_settings


def _test(
    family: AnyFamily, query: FileQuery, as_json: bool, findings: bool, chart: Path | None, file: Path
) -> None:
    drawing, content = ChartFile(chart), read_bytes(file)
    asked = query.model_copy(update={"plot": True}) if chart else query
    answer = Service(load_settings(), only=family.name).tester(family).file(content, asked)
    if output.wants_json(query, as_json):
        output.print_json(answer)
    else:
        kind, named = "groups" if takes_several(family) else "series", only_system(answer) is None
        output.print_remarks(answer.results, answer.warnings, findings, kind, named)
        if query.format == "json":
            print_prose(f"{family.title}. The null hypothesis is that t{family.null_hypothesis[1:]}")
            if takes_several(family):
                print_systems(answer)
            else:
                output.print_series(answer.results, output.result_cells, conclude_many=False)
        else:
            output.print_file(results_table(family, answer, query))
    if any(item.result for item in answer.results):
        drawing.save("results_chart", answer)
    output.exit_if_any_failed(answer.results)


def test(family: AnyFamily) -> Action:
    return model_command(series_requests(family).file, partial(_test, family))
