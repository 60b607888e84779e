"""Output files that appear whole or not at all."""

import contextlib
import errno
import os
import stat
import sys
from typing import IO, TypeAlias

from ..core.arguments import brief

Destination: TypeAlias = str | os.PathLike[str] | IO[str]


def standard_stream(path: str | os.PathLike[str]) -> IO[str] | None:
    """The stream that ``-``, ``/dev/stdout`` and the like stand for."""
    if path == "-":
        return sys.stdout
    for descriptor, stream in ((1, sys.stdout), (2, sys.stderr)):
        with contextlib.suppress(OSError):
            if os.path.samestat(os.stat(path), os.fstat(descriptor)):
                return stream
    return None


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise now the OSError that writing would raise later, and change nothing."""
    if standard_stream(path):
        return
    if os.path.isdir(path) or not os.path.basename(path):
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR), os.fspath(path))
    try:
        os.stat(path)
    except FileNotFoundError:
        descriptor, draft = _open_draft(path)
        os.close(descriptor)
        os.unlink(draft)
        return
    if not os.access(path, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES), os.fspath(path))


def write_text(destination: Destination, text: str) -> None:
    """Write to a path (as UTF-8), to ``-`` for standard output, or to an open text file."""
    if not isinstance(destination, str | os.PathLike):
        if not hasattr(destination, "write"):
            raise TypeError(f"path must be a path or an open file, not {brief(destination)}")
        destination.write(text)
    elif stream := standard_stream(destination):
        stream.write(text)
        stream.flush()
    else:
        write_bytes(destination, text.encode())


def write_bytes(path: str | os.PathLike[str], content: bytes) -> None:
    """Replace a file in one step, through symbolic links, keeping its permissions."""
    check_writable(path)
    try:
        if _is_replaceable(path):
            _replace(path, content)
        else:
            with open(path, "wb") as handle:
                handle.write(content)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _is_replaceable(path: str | os.PathLike[str]) -> bool:
    """Pipes, devices, open descriptors and files in a read-only folder are written in place."""
    if not os.path.exists(path):
        return True
    is_descriptor = os.path.abspath(path).startswith(("/dev/fd/", "/proc/"))
    folder = os.path.dirname(os.path.realpath(path))
    return os.path.isfile(path) and not is_descriptor and os.access(folder, os.W_OK)


def _open_draft(path: str | os.PathLike[str]) -> tuple[int, str]:
    """Create a hidden file beside the target; unlike `tempfile`'s, its mode follows the umask."""
    folder = os.path.dirname(os.path.realpath(path))
    draft = os.path.join(folder, f".skbio-ilp-{os.urandom(6).hex()}")
    try:
        return os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666), draft
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _replace(path: str | os.PathLike[str], content: bytes) -> None:
    target = os.path.realpath(path)
    descriptor, draft = _open_draft(path)
    try:
        with open(descriptor, "wb") as handle:
            if os.path.exists(target):
                _copy_access(os.stat(target), descriptor)
            handle.write(content)
            handle.flush()
            os.fsync(descriptor)
        try:
            os.replace(draft, target)
        except OSError as error:
            # A file mounted into a container, or another user's in /tmp, cannot be renamed over.
            if error.errno not in (errno.EBUSY, errno.EPERM):
                raise
            with open(target, "wb") as handle:
                handle.write(content)
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(draft)


def _copy_access(old: os.stat_result, descriptor: int) -> None:
    # The group is restored first and alone, because only root may restore another owner.
    for owner in (-1, old.st_uid):
        with contextlib.suppress(OSError):
            os.fchown(descriptor, owner, old.st_gid)
    with contextlib.suppress(OSError):
        os.fchmod(descriptor, stat.S_IMODE(old.st_mode))
