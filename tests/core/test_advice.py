import pickle

from skbio_ilp import InputError
from skbio_ilp.cli.terms import in_flags
from skbio_ilp.core.advice import Placeholder, command, joined, message_of, option

WAYS = [
    option("signed", False),
    option("partial", ["a b", "c"]),
    option("rename", Placeholder("FILE"), "read_genomes"),
    command("dcj", "sort_by_dcj"),
]
MESSAGE = "signed=False {0} is odd; try " + joined(", ", WAYS) + "."


def test_python_and_the_command_word_a_remedy_in_their_own_terms():
    assert str(InputError(MESSAGE)) == (
        "signed=False {0} is odd; try signed=False, partial=['a b', 'c'], rename=FILE in "
        "read_genomes, sort_by_dcj."
    )
    assert in_flags(MESSAGE) == (
        "signed=False {0} is odd; try --unsigned, --partial 'a b' --partial c, --rename FILE, "
        "skbio-ilp dcj."
    )


def test_a_remedy_survives_the_way_back_from_a_worker():
    error = pickle.loads(pickle.dumps(InputError(MESSAGE)))
    assert in_flags(message_of(error)) == in_flags(MESSAGE)
