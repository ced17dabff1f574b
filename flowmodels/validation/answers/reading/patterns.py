"""How numbers, units, arrows and marks are typed, in an answer to any problem."""

SIGN = r"[-−+]"
EXPONENT = r"(?:[eE][-+]?\d+)?"
CURRENCY = r"[$€£¥₹]"
MONEY = rf"(?:{CURRENCY}|\b(?:Rs\.?|INR|USD|EUR|GBP)(?![^\W\d]))"
# With at most one mark in it, so that a comma may also part the cells of a row.
NUMBER = rf"{SIGN}?(?:\d+(?:[.,/]\d+)?|\.\d+){EXPONENT}"

MONEY_WORDS = ("dollar", "dollars", "euro", "euros", "rupee", "rupees")
# The units of a cost or a length. They are never those of an amount that is sent.
MEASURE = (
    rf"(?:{MONEY}|(?:{'|'.join(MONEY_WORDS)}|km|mi|m|h"
    r"|(?:mile|month|week|day|hour|hr|minute|min|second|sec)s?)\b)"
)

FORWARD = r"[-–—=]+>|[→⟶⇒➔➝➞➜]"
BACKWARD = r"<-+|[←⟵]"

YES = frozenset(("yes", "y", "true", "x", "*", "1", "✓", "✔"))
NO = frozenset(("no", "n", "false", "0"))
# A line that only separates others.
RULE = r'[-=_*:+|,;"\s]*'


def grouped(marks: str) -> str:
    """The digits of a number in which these marks may part the thousands, or the decimals."""
    return rf"(?:\d+(?:[{marks}]\d+)*|\.\d+){EXPONENT}"
