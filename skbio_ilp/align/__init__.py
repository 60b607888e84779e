"""Multiple sequence alignment with arbitrary gap costs."""
