import time

import galerkin_edu as ge


def timed(run, repeats=1):
    """(the result or the GalerkinError, the best time)."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        try:
            result = run()
        except ge.GalerkinError as error:
            result = error
        seconds.append(time.perf_counter() - start)
    return result, min(seconds)
