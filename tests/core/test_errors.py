import pickle

from skbio_ilp import InputError, Interrupted, NotProvenError


def test_errors_are_caught_as_the_builtin_ones():
    assert issubclass(InputError, ValueError)
    assert issubclass(Interrupted, KeyboardInterrupt)


def test_the_result_survives_pickling():
    error = pickle.loads(pickle.dumps(NotProvenError("out of time", [1, 2])))
    assert (str(error), error.result) == ("out of time", [1, 2])
    assert pickle.loads(pickle.dumps(Interrupted([3]))).result == [3]
