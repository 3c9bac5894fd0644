"""The `cfdg` command."""

import signal
import sys

from . import _native


def main() -> None:
    """Runs the command with this process's arguments, and exits."""
    # The command takes Ctrl-C itself, as it does when it is a program of its own.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.command(["cfdg", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
