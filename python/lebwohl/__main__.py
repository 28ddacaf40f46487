"""The `lebwohl` command."""

import signal
import sys

from . import _core


def main() -> None:
    # The tool has its own handling of Ctrl-C, and Python's would only be seen after it has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    status = _core.main(["lebwohl", *sys.argv[1:]])
    if status == 128 + signal.SIGINT:
        # A shell goes on with its loop unless the process has died of the signal.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)
    sys.exit(status)


if __name__ == "__main__":
    main()
