"""The read-only statistics that every result carries."""

from collections.abc import Iterator, Mapping
from typing import Any


class Stats(Mapping[str, Any]):
    """What a solve took, as a picklable mapping. Its keys are for people and may change."""

    def __init__(self, values: Mapping[str, Any] | None = None, /, **more: Any) -> None:
        self._values = {**(values or {}), **more}

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"Stats({self._values})"
