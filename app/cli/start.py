"""Where the installed command starts, before its imports."""

import atexit
import gc
import os
import signal


def main() -> None:
    if os.getpid() == 1:  # a container's first process is not sent a signal that it has no handler for
        signal.signal(signal.SIGTERM, lambda number, _: os._exit(128 + number))
    atexit.register(gc.freeze)  # the last search for cycles would take a seventh of a short command's time
    from app.cli.main import main as run

    run()
