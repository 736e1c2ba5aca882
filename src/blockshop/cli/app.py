"""The commands, gathered for Typer."""

from typing import Any

import typer
from typer.core import TyperCommand

from blockshop.cli import console, log
from blockshop.cli.bounds import bounds
from blockshop.cli.buffers import buffers
from blockshop.cli.inspect import inspect
from blockshop.cli.instances import convert, generate, template
from blockshop.cli.questions import promise, why
from blockshop.cli.serve import serve
from blockshop.cli.solve import evaluate, solve
from blockshop.cli.study import study
from blockshop.cli.tradeoff import tradeoff
from blockshop.model.errors import InputError

# Click's class, which Typer does not export, and takes from a package that differs between its versions.
_UsageError: Any = typer.BadParameter.__base__


class _SectionedHelp(TyperCommand):
    """Plain help with the options under their headings. Typer's own way costs the import of Rich."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                heading = getattr(parameter, "rich_help_panel", None)
                sections.setdefault(heading or f"{parameter.param_type_name.title()}s", []).append(record)
        for heading, records in sections.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)


app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
_PLANNING = (solve, serve, evaluate, promise, why, tradeoff, buffers)
for _command in (*_PLANNING, inspect, template, generate, convert, bounds, study):
    app.command(cls=_SectionedHelp)(log.with_verbose(_command))


def run() -> int:
    """Runs the command that the arguments name, and gives its exit status."""
    try:
        with log.to_standard_error():
            return app(prog_name="blockshop", standalone_mode=False) or 0
    except _UsageError as error:
        error.show()
        console.say_errors(InputError(error.format_message()))
        return 2
