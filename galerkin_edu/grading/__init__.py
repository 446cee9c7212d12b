"""From an instructor's assignment to a gradebook. The interface is the `galerkin-edu` command."""
