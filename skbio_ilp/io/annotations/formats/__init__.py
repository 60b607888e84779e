"""Former paths of `io.formats`."""
