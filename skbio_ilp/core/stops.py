"""Why a search ends without a proof, in the words of errors, the command and the pages."""

from typing import NamedTuple

from .advice import option


class Stop(NamedTuple):
    """A cause of stopping.

    `remedy` is empty if there is none. `sentence` explains both to the reader of a page, who may
    not have run the search.
    """

    reason: str
    remedy: str
    sentence: str

    @property
    def with_remedy(self) -> str:
        return self.reason + ": " + self.remedy if self.remedy else self.reason


#: The causes, by a result's ``stats["stopped_by"]``.
_STOPS = {
    "time limit": Stop(
        "the time limit was reached",
        "raise " + option("time_limit"),
        "The time limit ended the search; a longer one may close the gap.",
    ),
    "memory limit": Stop(
        "the memory limit was reached",
        "raise " + option("memory_limit"),
        "The memory limit ended the search; a higher one may close the gap.",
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
        "some medians are too hard to prove",
        "",
        "Some medians are too hard to prove.",
    ),
    "limit of work on a partial genome's copies": Stop(
        "the limit of work on a partial genome's copies was reached",
        "",
        "A partial genome has too many copies to prove, which more time would not change.",
    ),
    "annealing": Stop(
        "the annealing has ended",
        "",
        "The annealing ran to its end.",
    ),
    "local optimum": Stop(
        "the search ended at a local optimum",
        "",
        "The search ended at a local optimum.",
    ),
}


def stop_for(cause: str) -> Stop:
    """The words for a cause, which may also be one that only its solver knows."""
    return _STOPS.get(cause) or Stop(f"stopped by the {cause}", "", "")
