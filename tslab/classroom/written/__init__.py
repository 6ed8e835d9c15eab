"""The questions that a person marks: where each lies in a notebook, and its rubric."""
