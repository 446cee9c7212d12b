"""Textbook notation: primes for derivatives, and the symbols that stand for u, u' and u'(0)."""

from __future__ import annotations

from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

_SHORT_GREEK = {"eps": r"\varepsilon", "lam": r"\lambda"}


class Jet(sympy.Symbol):
    """A derivative of an unknown or a test function, as a symbol that SymPy can differentiate by.

    With `point` it is the value there, and `side` (-1 or 1) picks a one-sided limit.
    """

    function: str
    order: int
    point: sympy.Expr | None
    side: int
    is_test: bool

    def __new__(
        cls, function: str, order: int = 0, point: Any = None, side: int = 0, is_test: bool = False
    ) -> Jet:
        where = "" if point is None else f"({to_text(point)}{['', '+', '-'][side]})"
        jet = sympy.Symbol.__xnew__(cls, function + "'" * order + where, real=True)
        jet.function, jet.order, jet.point, jet.side, jet.is_test = function, order, point, side, is_test
        return jet

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return (self.function, self.order, self.point, self.side, self.is_test), {}

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.name, self.is_test, sympy.true if self.point is None else self.point

    def class_key(self) -> tuple[int, int, str]:
        # Last in a product, as in a(x) u' v'.
        return 6 + self.is_test, 0, "Jet"

    def raised(self, by: int = 1) -> Jet:
        """The same function, differentiated `by` more times."""
        return Jet(self.function, self.order + by, self.point, self.side, self.is_test)

    def at(self, point: sympy.Expr, side: int = 0) -> Jet:
        """The value at a point."""
        return Jet(self.function, self.order, point, side, self.is_test)


class Prime(sympy.Function):
    """The derivative of a bracket, (a u')', kept as it was typed."""

    nargs = 1

    @classmethod
    def class_key(cls) -> tuple[int, int, str]:
        return 6, 1, "Prime"


def order_of(expression: sympy.Basic) -> int:
    """The highest derivative of an unknown in the expression, counting through brackets; -1 for none."""
    if isinstance(expression, Jet):
        return -1 if expression.is_test else expression.order
    highest = max(map(order_of, expression.args), default=-1)
    return highest + isinstance(expression, Prime) if highest >= 0 else -1


class _Notation:
    """What the two printers share."""

    _print: Any
    _bracket: str

    def _as_ordered_terms(self, expression: sympy.Expr, order: Any = None) -> list[sympy.Expr]:
        def rank(term: sympy.Expr) -> tuple[bool, int, int]:
            tested = max((jet.order for jet in term.atoms(Jet) if jet.is_test), default=0)
            return not term.has(sympy.Integral), -order_of(term), -tested

        terms = sorted(expression.as_ordered_terms(), key=rank)
        if len(terms) == 2 and rank(terms[0]) == rank(terms[1]):
            negative = [term.could_extract_minus_sign() for term in terms]
            if negative == [True, False] or (terms[1].is_Number and not negative[1]):
                return terms[::-1]  # 1 - x rather than -x + 1
        return terms

    def _name(self, name: str) -> str:
        return name

    def _print_Prime(self, expression: sympy.Expr) -> str:
        inner = expression.args[0]
        return (self._print(inner) if isinstance(inner, Prime) else self._bracket % self._print(inner)) + "'"

    def _primed(self, derivative: sympy.Derivative, argument: sympy.Expr | None = None) -> str:
        inner, primes = derivative.expr, "'" * derivative.derivative_count
        if isinstance(inner, AppliedUndef):
            argument = inner.args[0] if argument is None else argument
            return f"{self._name(inner.name)}{primes}({self._print(argument)})"
        at = "" if argument is None else f"({self._print(argument)})"
        return self._bracket % self._print(inner) + primes + at

    def _print_Derivative(self, derivative: sympy.Derivative) -> str:
        if _is_ordinary(derivative):
            return self._primed(derivative)
        return super()._print_Derivative(derivative)  # type: ignore[misc]

    def _print_Subs(self, value: sympy.Subs) -> str:
        if isinstance(value.expr, sympy.Derivative) and _is_ordinary(value.expr):
            return self._primed(value.expr, value.point[0])
        return super()._print_Subs(value)  # type: ignore[misc]


def _is_ordinary(derivative: sympy.Derivative) -> bool:
    partial = isinstance(derivative.expr, AppliedUndef) and len(derivative.expr.args) > 1
    return len(set(derivative.variables)) == 1 and not partial


class _Text(_Notation, StrPrinter):
    _bracket = "(%s)"

    def _print_Relational(self, relation: sympy.Rel) -> str:
        sign = "=" if relation.rel_op == "==" else relation.rel_op
        return f"{self._print(relation.lhs)} {sign} {self._print(relation.rhs)}"

    def _print_Exp1(self, _: sympy.Expr) -> str:
        return "e"

    def _print_Integral(self, integral: sympy.Integral) -> str:
        if len(integral.limits[0]) < 3:
            return super()._print_Integral(integral)
        variable, *ends = integral.limits[0]
        low, high = (text if text.isalnum() else f"({text})" for text in map(self._print, ends))
        body = self._print(integral.function)
        return f"∫_{low}^{high} {f'({body})' if integral.function.is_Add else body} d{variable}"


class _Latex(_Notation, LatexPrinter):
    _bracket = r"\left(%s\right)"

    def _name(self, name: str) -> str:
        return _SHORT_GREEK.get(name) or self._deal_with_super_sub(name)

    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "plain") -> str:
        return self._name(symbol.name)

    def _print_Jet(self, jet: Jet) -> str:
        primes = "'" * jet.order if jet.order <= 4 else f"^{{({jet.order})}}"
        where = "" if jet.point is None else f"({self._print(jet.point)}{['', '^+', '^-'][jet.side]})"
        return self._name(jet.function) + primes + where

    def _print_Prime(self, expression: sympy.Expr, exp: str | None = None) -> str:
        text = super()._print_Prime(expression)
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"

    def _print_Pow(self, power: sympy.Pow) -> str:
        if isinstance(power.base, Jet) and power.base.order and power.exp.is_Integer and power.exp > 0:
            return f"({self._print(power.base)})^{{{power.exp}}}"
        return super()._print_Pow(power)

    def _print_Heaviside(self, step: sympy.Expr, exp: str | None = None) -> str:
        return "H" + self._bracket % self._print(step.args[0]) + (f"^{{{exp}}}" if exp else "")

    def _print_Integral(self, integral: sympy.Integral) -> str:
        return super()._print_Integral(integral).replace(r"\int\limits", r"\int")


def to_text(expression: Any) -> str:
    """Plain text, in the syntax that the parser reads.

    >>> to_text(Prime(sympy.Symbol("x") ** 2 * Jet("u", 1)))
    "(x^2*u')'"
    """
    if isinstance(expression, sympy.MatrixBase):
        return expression.table(_Text(), rowsep="\n", colsep="  ").replace("**", "^")
    return _Text().doprint(expression).replace("**", "^")


def abridged(expression: Any, most: int = 120) -> str:
    """`to_text` for a message, with the middle left out of a long formula."""
    text = to_text(expression)
    return text if len(text) <= most else f"{text[: most // 2]} ... {text[-most // 4 :]}"


def to_latex(expression: Any) -> str:
    """LaTeX, without the surrounding dollar signs."""
    return _Latex({"ln_notation": True}).doprint(expression)
