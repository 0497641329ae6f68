"""The reproduction's report: one HTML page with its pictures inside."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

__all__: list[str] = []


def render_report(
    rows: Mapping[str, Sequence[Mapping[str, Any]]],
    pictures: Mapping[str, bytes],
    remarks: Mapping[str, Sequence[str]],
    seed: int,
) -> str:
    """Each mapping is by the part's name."""
    templates = Environment(
        loader=PackageLoader("scenarios.paper"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    encoded = {name: b64encode(png).decode() for name, png in pictures.items()}
    report = templates.get_template("report.html")
    return report.render(rows=rows, pictures=encoded, remarks=remarks, seed=seed)
