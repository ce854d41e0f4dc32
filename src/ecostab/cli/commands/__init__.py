"""One module per command, each with `SUMMARY`, `add_arguments` and `run`.

`run` imports what it needs, so that --help answers at once.
"""
