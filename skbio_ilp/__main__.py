"""``python -m skbio_ilp`` is the ``skbio-ilp`` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
