"""Read every XTbML file that pymort ships, hold each rate against pymort's, and count the outcomes.

Run from the top of a checkout: python -m benchmarks.xtbml_collection
"""

import warnings
from collections import Counter

from tests.readers.xtbml_peer import collection, outcome


def main() -> None:
    warnings.filterwarnings("ignore", module="pymort")
    counts = Counter(outcome(path) for path in collection())
    print("| Outcome | Files |\n|---|---:|")
    for name, count in sorted(counts.items(), key=lambda item: (item[0].startswith("refused"), -item[1])):
        print(f"| {name} | {count:,} |")
    print(f"| all | {counts.total():,} |")


if __name__ == "__main__":
    main()
