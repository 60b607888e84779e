"""Why a search ends without a proof, in the words of errors, the command and the pages."""

from typing import NamedTuple


class Stop(NamedTuple):
    """`remedy` is empty if there is none; `sentence` says it all to one who did not run it."""

    reason: str
    remedy: str
    sentence: str
    flag: str = ""

    @property
    def for_command(self) -> str:
        remedy = f"raise {self.flag}" if self.flag else self.remedy
        return f"{self.reason}: {remedy}" if remedy else self.reason


#: By a result's ``stats["stopped_by"]``.
_STOPS = {
    "time limit": Stop(
        "the time limit was reached",
        "raise the limit",
        "The time limit ended the search; a longer one may close the gap.",
        "--time-limit",
    ),
    "memory limit": Stop(
        "the memory limit was reached",
        "raise the limit",
        "The memory limit ended the search; a higher one may close the gap.",
        "--memory-limit",
    ),
    "interrupt": Stop(
        "interrupted",
        "let it run longer",
        "The search was interrupted; a longer run may close the gap.",
    ),
    "precision": Stop(
        "the limit of floating-point precision was reached",
        "bring the costs closer in size",
        "Floating-point precision ended the search; costs closer in size may close the gap.",
    ),
    "max gap": Stop(
        "the score is as close to the bound as was asked",
        "",
        "The search ended as close to the bound as was asked.",
    ),
    "out of reach": Stop(
        "the alignment stopped improving, and a proof is out of reach",
        "",
        "The search ended because the alignment stopped improving and a proof is out of reach.",
    ),
    "work limit": Stop(
        "some medians are too hard to prove, which more time would not change",
        "",
        "Some medians are too hard to prove, which more time would not change.",
    ),
    "limit of work on a partial genome's copies": Stop(
        "the limit of work on a partial genome's copies was reached",
        "",
        "A partial genome has too many copies to prove, which more time would not change.",
    ),
    "annealing": Stop(
        "the annealing has ended, and more time would not change it",
        "",
        "The annealing ran to its end, which more time would not change.",
    ),
    "local optimum": Stop(
        "a local optimum, which more time would not change",
        "",
        "The search ended at a local optimum, which more time would not change.",
    ),
}


def stop_for(cause: str) -> Stop:
    """A solver may name a cause of its own."""
    return _STOPS.get(cause) or Stop(f"stopped by the {cause}", "", "")
