"""One module for each demo: a pure function that makes its scene, and the call that adds the controls."""
