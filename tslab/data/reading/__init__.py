"""From a user's own file to a Series with a regular time index.

The steps, in order: `layout` finds the table among titles and notes, `selection` picks its times
and values, `dates` and `numbers` read whole columns, and `grid` spaces the result evenly.
`assembly` runs them. A step that is in doubt raises `AmbiguousFile`, and `advice` tries its cures.
"""

from tslab.data.reading.series import read_series

__all__ = ["read_series"]
