"""What all exact series share: how one is stored, cut to a lower order, and given decimals."""

from abc import abstractmethod
from fractions import Fraction
from typing import ClassVar, Self

from gmpy2 import mpq
from pydantic import Field, ValidationInfo, field_validator

import anharmonic
from anharmonic import inputs
from anharmonic.constants import decimal_of
from anharmonic.oscillator import Oscillator
from workers import results
from workers.catalogue.spec import Degree, Exact, Spec, json_number
from workers.table import Table

CONSTANT_DIGITS = 50


class SeriesSpec(Spec):
    family = "series"
    result = results.Series
    # Whether the powers step by 1/s, and not by 1.
    fractional: ClassVar[bool] = False

    degree: Degree
    order: Exact = Field(description="The highest power of the variable to keep.")

    @field_validator("order")
    @classmethod
    def _down_to_a_power(cls, order: Fraction, info: ValidationInfo) -> Fraction:
        steps = Oscillator(info.data["degree"]).s if cls.fractional and "degree" in info.data else 1
        return Fraction(inputs.steps(order, steps), steps)

    @abstractmethod
    def series(self) -> anharmonic.Series:
        """Call the library."""

    @property
    def oscillator(self) -> Oscillator:
        return Oscillator(self.degree)

    @property
    def steps_per_order(self) -> int:
        return self.oscillator.s if self.fractional else 1

    @property
    def extent(self) -> int:
        return int(self.order * self.steps_per_order)

    def with_extent(self, extent: int) -> Self:
        return self.model_copy(update={"order": Fraction(extent, self.steps_per_order)})

    def compute(self) -> Table:
        series = self.series()
        head = results.Series(
            quantity=series.quantity,
            degree=series.degree,
            order=json_number(series.order),
            n=series.n,
            variable=series.variable,
            hamiltonian=series.hamiltonian,
            definition=series.definition,
            terms=[],
            constants={
                name: results.Constant(**vars(c.expression), decimal=c.decimal(CONSTANT_DIGITS))
                for name, c in series.constants.items()
            },
            expressions={
                name: results.Formula(**vars(e)) for name, e in series.expressions.items()
            },
        )
        return Table.of(head, map(_row, series.terms))

    def answer(self, table: Table) -> results.Series:
        series = table.head(results.Series)
        series.order = json_number(self.order)
        for term in table.rows(results.Term):
            if mpq(term.power) > self.order:
                break
            series.terms.append(term)
        used = {name for term in series.terms for name in term.constants or ()}
        series.constants = {name: c for name, c in series.constants.items() if name in used}
        return series


def _row(term: anharmonic.Term) -> results.Term:
    return results.Term(
        power=str(term.power),
        E_power=term.E_power,
        n_power=term.n_power,
        coefficient=str(term.coefficient),
        constants=dict(term.constants) or None,
    )


def add_decimals(series: results.Series, digits: int) -> None:
    for term in series.terms:
        term.decimal = decimal_of(
            mpq(term.coefficient), term.constants or {}, series.degree, digits
        )
