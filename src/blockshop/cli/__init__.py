"""The `blockshop` command. Its modules import NumPy and the like inside commands, so that help is quick."""

import sys
import warnings

from blockshop._version import __version__
from blockshop.cli import console
from blockshop.model.errors import InputError

# Written out, because importing Typer and building every command takes several times as long as starting
# Python. A test keeps the list of commands true.
_OVERVIEW = """\
Usage: blockshop COMMAND [ARGS]...

  Find the best job order for a flow line with blocking and sequence-dependent
  setups. To begin:

    blockshop template plan.xlsx
    blockshop solve plan.xlsx --output plan.html

Commands:
  solve     Find the best order, its schedule, and how good it is.
  serve     Open the planning board in the browser.
  evaluate  Give the schedule of an order that you choose.
  promise   Give the earliest finish of a job that costs no other its date.
  why       Show what a job's finish waited for, and what would bring it forward.
  tradeoff  Show what being on time, or another objective, costs in makespan.
  buffers   Show what one more buffer place after each machine would save.
  inspect   Show what each table and column is taken for, and the open questions.
  template  Write a workbook to fill in with your jobs, setups and machines.
  generate  Write a random instance, the same one for the same seed.
  convert   Write an instance in another format, or its MILP as .lp or .mps.
  bounds    Give the lower bounds LBTN1 to LBTN4, per machine and overall.
  study     Compare methods over sets of instances, or rerun the paper's study.

Options:
  --version   Show the version.
  -h, --help  Show this message. After a command, show that command's flags."""


def main() -> None:
    """Runs a command. Bad input ends in one message and status 2, Ctrl-C in status 130.

    With `--json`, standard output then has the same as data.
    """
    status, first = 0, sys.argv[1] if len(sys.argv) > 1 else None
    try:
        console.escape_what_cannot_be_encoded()
        warnings.showwarning = console.warn
        if first is None:
            console.tell(_OVERVIEW)
            status = 2
        elif first in ("-h", "--help", "help"):
            console.say(_OVERVIEW)
        elif first == "--version":
            console.say(f"blockshop {__version__}")
        else:
            from blockshop.cli.app import run

            status = run()
    except (InputError, MemoryError) as error:
        known = error if isinstance(error, InputError) else InputError("out of memory")
        console.complain(known)
        console.say_errors(known)
        status = 2
    except KeyboardInterrupt:
        status = 130
    sys.exit(status)
