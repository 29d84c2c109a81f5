"""Write one page with the reference beside the kernels. `make publish` runs this.

asv's own pages load their scripts from the internet. This one needs nothing.
"""

from __future__ import annotations

import math
from html import escape
from pathlib import Path

from benchmarks.twins import PACKAGES, TWINNED
from ratios import newest_results

PAGE = """<!doctype html>
<meta charset="utf-8">
<title>fasref beside fasref_fast</title>
<style>
body {{ font: 15px system-ui, sans-serif; margin: 2em }}
th, td {{ padding: 2px 12px; text-align: right }}
th:first-child, td:first-child, td:last-child {{ text-align: left }}
tr:nth-child(even) {{ background: #f2f4f7 }}
span {{ display: inline-block; height: 0.8em; background: #2a6fb0 }}
</style>
<h1>The reference beside the kernels</h1>
<p>Both packages on the same small input, on one thread. The bars have a logarithmic scale.
<a href="index.html">asv's pages</a> show each benchmark by commit.</p>
<table>
<tr><th>Algorithm<th>fasref, ms<th>fasref_fast, ms<th>fasref, cost<th>fasref_fast, cost
<th>Times as fast<th>
{rows}
</table>
"""
PIXELS_PER_DECADE = 80


def main() -> None:
    results = newest_results()
    times, costs = results["twins.Speed.time_call"], results["twins.Cuts.track_cost"]
    rows = []
    for name in TWINNED:
        plain, tuned = (times[name, package] for package in PACKAGES)
        cells = [escape(name), f"{1000 * plain:,.2f}", f"{1000 * tuned:,.2f}"]
        cells += [f"{costs[name, p]:,.0f}" if (name, p) in costs else "" for p in PACKAGES]
        width = PIXELS_PER_DECADE * max(math.log10(plain / tuned), 0)
        cells += [f"{plain / tuned:,.0f}", f'<span style="width: {width:.0f}px"></span>']
        rows.append("<tr>" + "".join(f"<td>{cell}" for cell in cells))
    page = Path(__file__).with_name(".asv") / "html/twins.html"
    page.write_text(PAGE.format(rows="\n".join(rows)), encoding="utf-8")
    print(f"Open {page}")


if __name__ == "__main__":
    main()
