"""The former home of `sheet`."""
