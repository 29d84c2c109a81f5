"""The import graph of Python source, which is parsed and never run."""
