"""Triangular fuzzy numbers: the ranking of section 2.2 and the arithmetic of section 4."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import inf

from combinatorial.numbers import Number, minus, number_text, plus


@dataclass(frozen=True)
class Triangle:
    """A triangular fuzzy number. An unlimited capacity has `math.inf` for all three points.

    Parameters
    ----------
    a, b, c
        The least, the most likely and the greatest value.

    Attributes
    ----------
    a, b, c
        As they were given.

    Examples
    --------
    >>> from combinatorial import Triangle
    >>> print(Triangle(1, 2, 3) + Triangle(2, 2, 4))
    (3, 4, 7)
    """

    a: Number
    b: Number
    c: Number

    @cached_property
    def weight(self) -> Number:
        """Four times the rank. It orders triangles alike, and spares whole numbers a division."""
        return inf if self.c == inf else self.a + 2 * self.b + self.c

    @property
    def rank(self) -> Number:
        return inf if self.c == inf else Fraction(self.weight) / 4

    def __add__(self, other: "Triangle") -> "Triangle":
        return Triangle(plus(self.a, other.a), plus(self.b, other.b), plus(self.c, other.c))

    def __str__(self) -> str:
        return f"({number_text(self.a)}, {number_text(self.b)}, {number_text(self.c)})"

    def membership(self) -> str:
        """The membership function of definition 3, as section 7 writes it."""
        a, b, c = map(number_text, (self.a, self.b, self.c))
        shifted = f"(x - {a})" if self.a > 0 else f"(x + {number_text(-self.a)})" if self.a else "x"
        rising = f"{shifted}{_over(self.b - self.a)} for {a} ≤ x ≤ {b}; " if self.a < self.b else ""
        falling = f"({c} - x){_over(self.c - self.b)} for {b} ≤ x ≤ {c}; " if self.b < self.c else ""
        return f"μ(x) = {rising}1 at x = {b}; {falling}0 elsewhere"


ZERO = Triangle(0, 0, 0)


def ordinary_difference(left: Triangle, right: Triangle) -> Triangle:
    """The subtraction of Kumar, Bhatia and Kaur (2009). It widens, and can go below zero."""
    return Triangle(minus(left.a, right.c), minus(left.b, right.b), minus(left.c, right.a))


def non_negative_difference(left: Triangle, right: Triangle) -> Triangle:
    """The subtraction that Kumar and Kaur (2012) put in its place."""
    c = max(0, minus(left.c, right.c))
    b = max(0, min(c, minus(left.b, right.b)))
    a = max(0, min(b, minus(left.a, right.a)))
    return Triangle(a, b, c)


def _over(number: Number) -> str:
    text = number_text(number)
    return "" if number == 1 else f"/({text})" if "/" in text else f"/{text}"
