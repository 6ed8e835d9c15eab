"""Put numbers and other people's text into messages."""

from tslab.base.text import printable


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def one_line(text: str) -> str:
    """Text from a submission, without the characters that would steer a terminal."""
    return printable(text)
