"""A file that another program holds, as a virus scanner does."""

import errno
import os
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest import mock


@contextmanager
def held(path, for_s=None):
    """On Windows the file is really held. Elsewhere no reader can do that, so renaming refuses."""
    replace = Path.replace

    def refusing(source, target):
        if Path(target) == path:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(source, target)

    with ExitStack() as hold:
        windows = os.name == "nt"
        hold.enter_context(
            path.open("rb") if windows else mock.patch.object(Path, "replace", refusing)
        )
        release = threading.Timer(for_s or 0, hold.close)
        if for_s:
            release.start()
        yield
        if for_s:
            release.join()
