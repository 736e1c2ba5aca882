"""The commands, and what turns bad input into one message and exit status 2."""

import sys
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from blockshop import __version__
from blockshop.cli import console
from blockshop.cli.bounds import bounds
from blockshop.cli.buffers import buffers
from blockshop.cli.instances import convert, generate, template
from blockshop.cli.solve import evaluate, solve
from blockshop.cli.study import study
from blockshop.model.errors import InputError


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
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for _command in (solve, evaluate, buffers, template, generate, convert, bounds, study):
    app.command(cls=_SectionedHelp)(_command)


def _show_version(wanted: bool) -> None:
    if wanted:
        console.say(f"blockshop {__version__}")
        raise typer.Exit


@app.callback()
def _blockshop(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Find the best job order for a flow line with blocking and sequence-dependent setups.

    \b
    To begin:
      blockshop template plan.xlsx
      blockshop solve plan.xlsx --output plan.html
    """


def run() -> None:
    console.escape_what_cannot_be_encoded()
    try:
        app(prog_name="blockshop")
    except InputError as error:
        console.complain(error)
        sys.exit(2)
    except MemoryError:
        console.complain("out of memory")
        sys.exit(2)
