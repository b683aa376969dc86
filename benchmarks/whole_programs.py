"""Whole programs, tested against GHC: python3 benchmarks/whole_programs.py --programs N"""

import sys
from pathlib import Path

if __name__ == "__main__":
    tests = Path(__file__).resolve().parent.parent / "tests"
    sys.path[:1] = [str(tests), str(tests / "support")]
    from whole_programs.campaign import main

    sys.exit(main())
