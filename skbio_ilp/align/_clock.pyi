from collections.abc import Callable

class Expired(Exception): ...

class Clock:
    work: int
    def __init__(self, expired: Callable[[], bool]) -> None: ...
