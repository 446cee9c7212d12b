"""The cost of a slider step in each demo, against that of making a new figure for every event.

The demos cache their work, so only the first visit to each slider position is timed. Times are CPU times,
which other load disturbs least.
"""

import gc
import io
import statistics
import sys
import time

import ipywidgets
import numpy as np
from matplotlib.figure import Figure

from galerkin_edu import widgets

MOST_STEPS = 20
MEMORY_STEPS = 1000


def milliseconds(action, *arguments):
    start = time.process_time()
    action(*arguments)
    return 1e3 * (time.process_time() - start)


def new_figure():
    """The baseline: two labelled panels, as large as a demo's, saved as PNG. It computes nothing."""
    figure, x = Figure(figsize=(10.8, 3.6), dpi=100, layout="constrained"), np.linspace(0, 1, 400)
    for ax in figure.subplots(1, 2):
        ax.plot(x, np.sin(9 * x), label="solution")
        ax.set(xlabel="x", ylabel="u", title="A panel")
        ax.legend()
    figure.savefig(io.BytesIO(), format="png")


def positions(control):
    """Up to MOST_STEPS positions of a slider, spread over its range, without the present one."""
    if isinstance(control, ipywidgets.SelectionSlider):
        values = [value for _, value in control.options]
    elif isinstance(control, ipywidgets.IntSlider | ipywidgets.FloatSlider) and not control.disabled:
        count = round((control.max - control.min) / control.step) + 1
        values = [control.min + n * control.step for n in range(count)]
    else:
        return []
    values = [value for value in values if value != control.value]
    return values[:: -(-len(values) // MOST_STEPS)]


def time_sliders(demo):
    """({slider's label: milliseconds of each step that drew a picture}, milliseconds of baselines between them)."""
    steps, baselines = {}, []
    for control in demo.toolbar.children:
        for_control = positions(control)
        if not for_control:
            continue
        opening = control.value
        for value in for_control:
            cost = milliseconds(setattr, control, "value", value)
            if demo.result is not None:
                steps.setdefault(control.description, []).append(cost)
        control.value = opening
        baselines += [milliseconds(new_figure) for _ in range(3)]
    return steps, baselines


def blocks_kept(demo):
    """Python's memory blocks left by MEMORY_STEPS steps of the longest slider, once its positions are cached."""
    control = max(demo.toolbar.children, key=lambda control: len(positions(control)))
    values = positions(control)

    def drag(steps):
        for step in range(steps):
            control.value = values[step % len(values)]
        gc.collect()
        return sys.getallocatedblocks()

    before = drag(3 * len(values))
    after = drag(-(-MEMORY_STEPS // len(values)) * len(values))
    return after - before


def main():
    new_figure()
    headers = [
        "Demo",
        "Opening (s)",
        "New figure (ms)",
        "Median step (ms)",
        "Ratio",
        "Slowest slider",
        "Its ratio",
        "Blocks kept",
    ]
    print("| " + " | ".join(headers) + " |\n|:--" + "|--:" * (len(headers) - 1) + "|")
    for name in widgets.__all__:
        start = time.process_time()
        demo = getattr(widgets, name)()
        opening = time.process_time() - start
        steps, baselines = time_sliders(demo)
        baseline = statistics.median(baselines)
        median = statistics.median(cost for costs in steps.values() for cost in costs)
        worst, slowest = max((statistics.median(costs), label) for label, costs in steps.items())
        row = [f"`{name}`", f"{opening:.1f}", f"{baseline:.0f}", f"{median:.0f}", f"{median / baseline:.2f}"]
        row += [slowest, f"{worst / baseline:.2f}", f"{blocks_kept(demo):.0f}"]
        print("| " + " | ".join(row) + " |", flush=True)
