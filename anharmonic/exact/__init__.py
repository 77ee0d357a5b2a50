"""The exact series. docs/mathematics.md derives each recursion, in the same letters."""
