"""Where the tests find their inputs."""

from pathlib import Path

SUPPORT = Path(__file__).parent
ROOT = SUPPORT.parents[1]
DATA = SUPPORT / "data"
VERDICTS = ROOT / "tests" / "verdicts"
