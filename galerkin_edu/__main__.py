"""`python -m galerkin_edu` is the `galerkin-edu` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
