"""The tables of options in the docs. `python -m tests.options_table` writes them anew."""

import re
from itertools import groupby

from scenarios.settings import SETTINGS
from tests.support import ROOT

PAGE = ROOT / "docs" / "options.md"
TABLES = re.compile(r"(?<=from scenarios/settings\. -->\n).*(?=<!-- End of the tables)", re.DOTALL)


def row(setting):
    option = f"`--{setting.key} {setting.kind.metavar}`".replace(" `", "`")
    only = f" Only for `{'` and `'.join(setting.commands)}`." if setting.commands else ""
    meaning = re.sub(r"--[\w-]+", r"`\g<0>`", setting.help)
    meaning += only if len(setting.commands or ()) <= 2 else ""
    cells = (cell.replace("|", r"\|") for cell in (option, setting.default_text, meaning))
    return f"| {' | '.join(cells)} |\n"


def tables():
    options = [setting for setting in SETTINGS.values() if setting.commands != ()]
    return (
        "".join(
            f"\n### {group.title}\n\n| Option | Default | Meaning |\n| --- | --- | --- |\n"
            + "".join(map(row, settings))
            for group, settings in groupby(options, lambda setting: setting.group)
        )
        + "\n"
    )


if __name__ == "__main__":
    PAGE.write_text(TABLES.sub(lambda _: tables(), PAGE.read_text("utf-8")), "utf-8")
