"""Numbers at a finite coupling. docs/numerics.md describes the methods."""
