"""All that is known of each learning management system (LMS), and nothing of a class's records.

Each LMS is one module in `systems`, which meets `protocol`. The other modules hold what they share.
"""
