"""Verdicts on random programs, tested against GHC: python3 benchmarks/soundness.py --programs N"""

import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).resolve().parent.parent / "tests")
    from soundness.campaign import main

    sys.exit(main())
