"""What a class keeps. docs/architecture.md describes the stores.

`facts` are folded into a `ledger`, from which `standings` works out every score. Those three, with
`attempts`, `lateness`, `history`, `wording` and `totals`, touch no file. `reconciling` joins them
to the `store`, and to what lies outside it: the `shelf` of attempts, and nbgrader's columns.
"""
