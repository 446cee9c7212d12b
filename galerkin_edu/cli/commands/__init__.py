"""One module per subcommand: `register(subparsers)` adds its parser and sets `run(options)` as a default.

All of them are imported for `--help`, so heavy imports belong inside `run`.
"""
