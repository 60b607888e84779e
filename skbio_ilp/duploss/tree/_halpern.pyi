from typing import Any, final

from typing_extensions import Buffer

from ..arrays import Floats

@final
class Side:
    @property
    def point(self) -> Buffer: ...
    @property
    def anchor(self) -> Buffer: ...
    @property
    def reflection(self) -> Buffer: ...
    def __init__(
        self, matrix: Any, costs: Floats, lows: Floats, highs: Floats, steps: Floats, start: Floats
    ) -> None: ...
    def step(self, other: Buffer, length: float, pull: float) -> None: ...
