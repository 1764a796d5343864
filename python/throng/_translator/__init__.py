"""Translates the rules of a Python model into C++, one pass at a time.

The stages, in order:

- `source` finds a function's syntax tree, and `scopes` which assignments each name may mean.
- `statements` and `expressions` lower the tree into the typed form of `ir`. They are repeated until
  no type changes, and `laziness` finds no list that would be read too late.
- `fusion` checks whether see() can run the pass, and `reach` how far its turns go.
- `plan` decides from those how the pass runs, and `unit` writes its C++.
"""
