"""The `hypertide` program, which the package brings with it."""

import signal
import sys

from . import _native


def main() -> None:
    """Run the command that the arguments of the process name."""
    # Python's own handler would wait for the program to return.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.run_program(["hypertide", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
