"""Where results are kept between runs."""

import os
import sys


def usual_cache_folder() -> str | None:
    """`STMCHECK_CACHE_DIR`, or else the user's cache folder. None if there is no such place."""
    if chosen := os.environ.get("STMCHECK_CACHE_DIR"):
        return os.path.abspath(chosen)
    if sys.platform == "win32":
        usual = os.environ.get("LOCALAPPDATA", "")
    else:
        usual = os.path.expanduser("~/Library/Caches" if sys.platform == "darwin" else "~/.cache")
    base = next(filter(os.path.isabs, [os.environ.get("XDG_CACHE_HOME", ""), usual]), None)
    return base and os.path.join(base, "stmcheck")
