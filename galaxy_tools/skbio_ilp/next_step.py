"""Replace the command that ends the text of ``skbio-ilp check`` with a tool and its settings.

Usage: python next_step.py RESULT_JSON TEXT
"""

import json
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

LABELS = json.loads(Path(__file__).with_name("labels.json").read_bytes())
# The flags that the command may suggest, besides --partial.
SUGGESTED = (
    *("--metric reversal", "--metric duploss", "--metric dcj"),
    *("--plastome", "--circular", "--name-by file", "--families similarity"),
)


def settings(result: dict[str, Any]) -> Iterator[str]:
    words = result["next_command"]
    # The names of datasets may look like flags.
    for path, _ in result["options"]["label"]:
        place = next(at for at, pair in enumerate(pairwise(words)) if pair == ("--label", path))
        words = words[:place] + words[place + 3 :]
    said = {*words, *map(" ".join, pairwise(words))}
    for label in (LABELS[flag] for flag in SUGGESTED if flag in said):
        yield label if ": " in label else f"{label}: Yes"
    partial = [name for flag, name in pairwise(words) if flag == "--partial"]
    partial += [word.partition("=")[2] for word in words if word.startswith("--partial=")]
    if partial:
        yield f"{LABELS['--partial']}: {', '.join(partial)}"


def advice(result: dict[str, Any]) -> str:
    tool = LABELS[result["next_command"][1]]
    chosen = "".join(f"    {setting}\n" for setting in settings(result))
    ending = f", and\n{chosen}" if chosen else ".\n"
    return f'run the tool "{tool}" with the same inputs and settings{ending}'


if __name__ == "__main__":
    result, text = json.loads(Path(sys.argv[1]).read_bytes()), Path(sys.argv[2])
    findings = text.read_text("utf-8").rstrip("\n").rpartition("\n")[0]
    text.write_text(f"{findings}\n  {advice(result)}", "utf-8")
