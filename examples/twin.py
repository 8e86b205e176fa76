"""Makes a faithful twin of Zachary's karate club, which ships with networkx, and compares the two.

Needs: pip install networkx
"""

import abcdgen
import networkx

twin = abcdgen.fit(networkx.karate_club_graph(), "club", faithful=True, seed=1)
assert twin.original is not None
print(f"{'':26}{'real':>8}{'twin':>8}")
for name, value in twin.measure().items():
    print(f"{name:26}{twin.original.figures[name]:8.3g}{value:8.3g}")
