"""The pictures behind each result's `plot` method."""

try:
    import matplotlib  # noqa: F401
except ImportError as error:
    raise ImportError(
        "plots need matplotlib: run `pip install matplotlib`, or install the extra [plot]"
    ) from error
