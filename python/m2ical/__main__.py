"""The command `m2ical`."""

import os
import shutil
import signal
import sys
import sysconfig

from . import _native


def own_path() -> str:
    """The installed command, which batch scripts call. Under `python -m m2ical` it is looked up."""
    if not sys.argv[0].endswith("__main__.py"):
        return os.path.abspath(sys.argv[0])
    return shutil.which("m2ical", path=sysconfig.get_path("scripts")) or shutil.which("m2ical") or "m2ical"


def main() -> None:
    """Runs the command line of this process."""
    # Python's own handler would only act once the command had returned.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.command([own_path(), *sys.argv[1:]]))


if __name__ == "__main__":
    main()
