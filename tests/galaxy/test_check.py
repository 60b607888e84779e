"""Check genomes ends in a tool and its settings, where the command ends in a command."""

import runpy

from .cases import case
from .forms import SUITE, Upload
from .jobs import runs

SCRIPT = runpy.run_path(str(SUITE / "next_step.py"))


def checked(text, remark, ending, name="orders"):
    return case("check", {"genomes": [Upload(name, text)]}, (remark, ending))


@runs(
    checked(
        ">a\npsaI rbcL accD petA )\n>b\npsaI rbcL accD petA )\n>c\npsal rbcL -accD petA |\n",
        "(1 warning, 2 genes to look at)",
        "Next, as the genomes differ in their genes or copies:\n"
        '  run the tool "Gene-order distances" with the same inputs and settings, and\n'
        "    Distance: Rearrangements, gains and losses (DCJ)\n"
        "    Chromosome shape: Circular\n",
    ),
    checked(
        ">a\n1 -3 -2 4\n>b\n1 2 3 4\n",
        "(0 warnings, 0 genes to look at)",
        ':\n  run the tool "Sorting by reversals" with the same inputs and settings.\n',
        name="--plastome",
    ),
)
def test_the_findings(job):
    remark, ending = job.expects
    assert job.names["findings"].endswith(remark)
    assert job.text("findings").endswith(ending)


def test_each_suggestion_has_a_label():
    assert {*SCRIPT["SUGGESTED"], "--partial"} <= SCRIPT["LABELS"].keys()
