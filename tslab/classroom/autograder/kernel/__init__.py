"""The process in which a student's code runs. Nothing that it reports is taken on trust."""
