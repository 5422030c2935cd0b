"""What the Python package costs beside the Go library, and its root beside SciPy's."""
