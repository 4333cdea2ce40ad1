"""One module for each `seisrel` command, with `add_arguments(parser)` and `run(args) -> int`.

A module's docstring is its help. Heavy imports stay inside `run`, so that `--help` is quick.
"""
