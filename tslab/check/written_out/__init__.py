"""Checks that are written out in the cell: `with check.exercise(name) as answer`.

This adapts them to the calls, results and failures of a sealed check, which know nothing of them.
"""
