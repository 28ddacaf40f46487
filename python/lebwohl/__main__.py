"""The `lebwohl` command."""

import signal
import sys

from . import _core


def main() -> None:
    # The tool has its own handling of Ctrl-C, and Python's would only be seen after it has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_core.main(["lebwohl", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
