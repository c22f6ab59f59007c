from collections.abc import Iterable, Sequence

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from planning.sheets.sheet import Sheet
from planning.sheets.table import Table
from planning.sheets.writing import write_csv, write_xlsx

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def sheets_download(
    sheets: Sequence[Sheet], tables: Iterable[Table], stem: str, suffix: str
) -> HttpResponse:
    """A workbook of all the sheets, or a CSV file of the first."""
    if suffix == "csv":
        response = HttpResponse(write_csv(sheets[0]), "text/csv; charset=utf-8")
    else:
        response = HttpResponse(write_xlsx(sheets, tables), _XLSX)
    response["Content-Disposition"] = content_disposition_header(True, f"{stem}.{suffix}") or ""
    return response
