"""Times the SciPy two-sided fit on a sample that flipq-bench-fit wrote, and prints one line of JSON.

usage: peer_fit.py REFERENCE_FOLDER SAMPLE_FILE JSON_FROM_FLIPQ
"""

import importlib
import json
import statistics
import sys
import time
from pathlib import Path

SECONDS_TO_REPEAT = 0.5


def main(reference: str, sample_file: str, description: str) -> None:
    sys.path.insert(0, reference)
    paper, numpy = importlib.import_module("paper"), importlib.import_module("numpy")
    sample = numpy.array([float(line) for line in Path(sample_file).read_text().split()])
    given = json.loads(description)
    arguments = (sample, given["drop_off_rate"], given["pick_up_rate"], given["capacity"])

    estimate = paper.two_sided(*arguments)
    times: list[float] = []
    while sum(times) < SECONDS_TO_REPEAT:
        start = time.perf_counter()
        paper.two_sided(*arguments)
        times.append(time.perf_counter() - start)
    print(json.dumps({"seconds": statistics.median(times), "lambda": estimate[0], "mu": estimate[1]}))


if __name__ == "__main__":
    main(*sys.argv[1:])
