import math

import numpy as np
import pytest

from skbio_ilp.core import arguments


def test_numpy_scalars_become_python_values():
    values = [
        arguments.check_flag("x", np.True_),
        arguments.check_integer("x", np.int8(3)),
        arguments.check_number("x", np.float32(0.5)),
    ]
    assert [(type(value), value) for value in values] == [(bool, True), (int, 3), (float, 0.5)]
    assert arguments.check_optional_flag("x", None) is None


@pytest.mark.parametrize(
    ("check", "value", "options", "error"),
    [
        (arguments.check_flag, 1, {}, TypeError),
        (arguments.check_optional_flag, "no", {}, TypeError),
        (arguments.check_number, "1", {}, TypeError),
        (arguments.check_number, True, {}, TypeError),
        (arguments.check_number, math.nan, {}, ValueError),
        (arguments.check_number, math.inf, {}, ValueError),
        (arguments.check_number, -1, {"least": 0}, ValueError),
        (arguments.check_integer, 1.0, {}, TypeError),
        (arguments.check_integer, 0, {"least": 1}, ValueError),
        (arguments.check_choice, "c", {"choices": ["a", "b"]}, ValueError),
    ],
)
def test_errors_name_the_argument_and_the_value(check, value, options, error):
    with pytest.raises(error, match=f"^size must .* {value!r}$"):
        check("size", value, **options)


def test_long_values_and_lists_are_shortened():
    assert len(arguments.brief("x" * 10_000)) <= 60
    assert arguments.listing(range(5), most=3) == "0, 1, 2 and 2 more"
    assert arguments.listing("abc", most=3) == "a, b, c"
