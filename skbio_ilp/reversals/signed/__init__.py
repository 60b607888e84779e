"""The name under which `model` imports the signed distances."""
