"""The `blockshop` command. Its modules import NumPy and the like inside commands, to keep `--help` quick."""

import sys


def main() -> None:
    try:
        from blockshop.cli.app import run

        run()
    except KeyboardInterrupt:
        sys.exit(130)
