"""A check's result as text."""

from rich.console import Console

from scenarios.check.results import CaseResult, CheckResult
from scenarios.support.text import counted, printable
from scenarios.views.terminal import print_table, wrapped

__all__: list[str] = []

_HEADINGS = ("case", "packets arrive", "goes quiet", "seed repeats", "delivered", "messages")
_VERDICTS = {True: "yes", False: "NO", None: "-"}


def show_check(console: Console, result: CheckResult) -> None:
    failed = sum(bool(case.failures) for case in result.cases)
    verdict = f"FAILS {failed}" if failed else f"passes {len(result.cases)}"
    cases = counted(len(result.cases), "case")
    console.print(f"{printable(result.protocol)} {verdict} of {cases}.", soft_wrap=True)
    print_table(console, _HEADINGS, map(_row, result.cases), left=4)
    for case in result.cases:
        for failure in case.failures:
            console.print()
            console.print(wrapped(console, printable(f"{case.name}: {failure.message}")))
            # On one line, so that it can be copied.
            console.print(f"  {printable(failure.command)}", soft_wrap=True)


def _row(case: CaseResult) -> list[str]:
    verdicts = [_VERDICTS[verdict] for verdict in (case.arrives, case.quiet, case.repeats)]
    if case.messages is None:
        return [case.name, *verdicts, "-", "-"]
    return [case.name, *verdicts, f"{case.delivered} of {case.sent}", f"{case.messages:,}"]
