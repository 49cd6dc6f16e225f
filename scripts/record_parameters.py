"""Make the notebooks' present parameters the defaults, in figures/parameters.json.

Run it after changing a default, or after adding a parameter or a notebook. ./run_all.sh then redraws the figures.
"""

import sys
from argparse import ArgumentParser
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def main():
    ArgumentParser(description=__doc__).parse_args()
    sys.path.insert(0, str(ROOT))  # this checkout's package, whichever is installed
    from ggtlib.runner import defaults, notebooks

    try:
        found = notebooks.find(ROOT / "notebooks")
        defaults.write(ROOT / "figures" / defaults.FILE, found)
    except (ValueError, OSError) as error:
        sys.exit(f"Nothing was recorded: {error}")
    print(f"Recorded the parameters in figures/{defaults.FILE}. Run ./run_all.sh, so that the figures match them.")


if __name__ == "__main__":
    main()
