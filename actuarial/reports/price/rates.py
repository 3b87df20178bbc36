"""The Rates sheet: each policy year's rates for the insured, from the tables through every adjustment."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from actuarial.decrements.decrement import Decrement
from actuarial.products.basis import Basis
from actuarial.reports.blocks.labels import YEARS
from actuarial.reports.price.algebra import Ref, pick, plus, times
from actuarial.reports.price.inputs import SHARE
from actuarial.reports.price.model import AGE, DECREMENTS, PROBABILITY, TIME, PricingBook
from actuarial.reports.price.tables import AGES, DecrementColumns, TablesSheet
from actuarial.reports.toolkit import INTEGER, PERCENT
from actuarial.text import Text, joined


class _DecrementUse(NamedTuple):
    """A decrement as one life meets it. Bases with the same use share its columns."""

    second_life: bool
    tables: tuple[str, ...]
    unisex: float | None
    scale: float
    age_shift: int
    extra: float
    close: bool
    until: int | None
    by_birth: bool


@dataclass(frozen=True)
class _RateColumns:
    label: str
    tables: tuple[DecrementColumns, ...]
    unadjusted: Ref
    applied: Ref
    until: str | None


class RatesSheet:
    """Rows run to the workbook's last year whatever the term, since whole life is measured on them."""

    def __init__(self, model: PricingBook) -> None:
        self.model, self.inputs, self.tables = model, model.inputs, TablesSheet(model)
        purpose = Text("The yearly rates that apply to the insured. After a rate of 1, every rate is 1.")
        self.grid = grid = model.grid(model.sheet(Text("Rates"), purpose), "rates", model.span)
        t, first = 'IF(well_formed,[t-1]+1,"")', 'IF(well_formed,0,"")'
        grid.bare("t", TIME, t, INTEGER, first=first, unit=YEARS)
        uses: dict[_DecrementUse, list[tuple[str, str, Decrement]]] = {}
        for key, basis in model.product.bases.items():
            for role, decrement in self._decrements(basis).items():
                uses.setdefault(self._use(basis, role), []).append((key, role, decrement))
        self._columns: dict[_DecrementUse, _RateColumns] = {}
        for place, (use, users) in enumerate(uses.items(), 1):
            _, role, decrement = users[0]
            label = model.of_basis(DECREMENTS[role], [key for key, _, _ in users])
            self.inputs.part(label)
            self._columns[use] = self._add(f"{role}_{place}", label, use, decrement)

    def of(self, basis: Basis) -> dict[str, Ref]:
        """The applied rates, by their key in the product file."""
        return {role: self._columns[self._use(basis, role)].applied for role in self._decrements(basis)}

    def disability_until(self, basis: Basis) -> str | None:
        """The name of the age at which disability cover stops, if it does."""
        return self._columns[self._use(basis, "disability")].until if basis.disability else None

    def fingerprint(self, basis: Basis) -> object:
        """Equal for bases whose probabilities are the same."""
        return tuple(self.of(basis).items()), basis.fractional, basis.lapses

    def lifetime(self) -> str:
        """The years until no basis has a survivor; more than there are rows if a table never reaches 1."""
        longest = []
        for basis in self.model.product.bases.values():
            deaths = [role for role in self._decrements(basis) if role != "disability"]
            columns = [self._columns[self._use(basis, role)].unadjusted for role in deaths]
            spans = [f"MATCH(1,{column.all},0)" for column in columns]
            longest.append(pick("MIN" if self.model.product.lives == "joint" else "MAX", *spans))
        return f"IFERROR({pick('MAX', *longest)},ROWS([rates.t:])+1)"

    def require_cover(self) -> None:
        """Add the rules that each year of cover has its rates."""
        for columns in self._columns.values():
            spans = [
                Text(
                    "{table} covers ages {first} to {last}",
                    table=s.name,
                    first=s.table.first_age,
                    last=s.table.last_age,
                )
                for s in columns.tables
            ]
            found = f'COUNTIFS([rates.t:],"<"&years,{columns.applied.all},">=0")'
            message = Text(
                "{label}: a rate is lacking at an age that this policy needs ({ages}). Change the age or the term.",
                label=columns.label,
                ages=joined(*spans, by="; "),
            )
            self.inputs.rule("covered", message, f"MIN(years,ROWS([rates.t:]))-{found}")

    def _decrements(self, basis: Basis) -> dict[str, Decrement]:
        product = self.model.product
        found = basis.decrements
        if product.lives != "single":
            found.setdefault("second_death", basis.death)
        elif "disabled" in product.states:
            found.setdefault("disabled_death", basis.death)
        return found

    def _use(self, basis: Basis, role: str) -> _DecrementUse:
        d = self._decrements(basis)[role]
        tables = tuple(self.tables.show(table).key for table in d.tables)
        until = basis.disability_until if role == "disability" else None
        second = role == "second_death"
        by_birth = d.by_birth and bool(self.model.policy.lives[second].birth_year)
        return _DecrementUse(
            second, tables, d.unisex, d.scale, d.age_shift, d.extra, d.close, until, by_birth
        )

    def _add(self, key: str, label: str, use: _DecrementUse, decrement: Decrement) -> _RateColumns:
        grid, life = self.grid, "second_" if use.second_life else ""
        title = Text("Age, second life") if life else AGE
        age = real_age = grid.add(f"{life}age", title, f"{life}age+[t]", INTEGER)
        if use.age_shift:
            shift = self.inputs.fixed(f"{key}_shift", Text("Age shift"), use.age_shift)
            age = grid.add(f"{key}_age", Text("Age in the table"), f"{age}+{shift}", INTEGER, group=label)
        tables = decrement.tables if use.unisex is None else [table for table, _ in decrement.blend(None)]
        shown = tuple(self.tables.show(table) for table in tables)
        entry_year = f"{life}birth_year+{life}age" if use.by_birth else "issue_year"
        parts = [
            self._from_table(f"{key}_{n}", label, table, age, use.close, entry_year)
            for n, table in enumerate(shown, 1)
        ]
        rate = unadjusted = parts[0] if len(parts) == 1 else self._blend(key, label, use, parts, f"{life}sex")
        if use.scale != 1 or use.extra:
            scale = self.inputs.number(
                f"{key}_scale", Text("Share of the table's rate"), use.scale, PERCENT, (0, 20)
            )
            extra = self.inputs.number(f"{key}_extra", Text("Extra rate"), use.extra, PERCENT, SHARE)
            formula = f'IF(OR({rate}="",{rate}=1),{rate},MIN(1,{plus(times(scale, rate), extra)}))'
            rate = grid.add(f"{key}_scaled", Text("Adjusted"), formula, PROBABILITY, group=label)
        until = None
        if use.until is not None:
            until = self.inputs.fixed(f"{key}_until", Text("Age at which cover stops"), use.until)
            title = Text("While covered")
            rate = grid.add(
                f"{key}_covered", title, f"IF({real_age}<{until},{rate},0)", PROBABILITY, group=label
            )
        return _RateColumns(label, shown, unadjusted, rate, until)

    def _blend(self, key: str, group: str, use: _DecrementUse, parts: list[Ref], sex: str) -> Ref:
        men, women = parts
        if use.unisex is None:
            label, formula = Text("For the sex"), f'IF({sex}="M",{men},{women})'
        else:
            title = Text("Weight of men in the unisex rate")
            weight = self.inputs.number(f"{key}_men", title, use.unisex, PERCENT, SHARE)
            label = Text("Unisex")
            formula = f'IF(COUNT({men},{women})=2,{women}+{weight}*({men}-{women}),"")'
        return self.grid.add(f"{key}_blend", label, formula, PROBABILITY, group=group)

    def _from_table(
        self, key: str, group: str, shown: DecrementColumns, age: Ref, close: bool, entry_year: str
    ) -> Ref:
        """A year without a rate is blank, and so are those after it."""
        grid, table, rate = self.grid, shown.table, shown.lookup(age)
        before = grid[key].before
        last_age = ""
        if close or shown.select:
            last_age = self.inputs.fixed(
                f"{key}_last_age", joined(shown.name, Text("last age")), table.last_age
            )
        if shown.select:
            rate = self._select(key, group, shown, age, last_age)
        if shown.improvement and table.base_year:
            label = joined(shown.name, Text("base year"))
            if not shown.select:
                rate = grid.add(f"{key}_base", label, rate, PROBABILITY, group=group)
            base_year = self.inputs.fixed(f"{key}_base_year", label, table.base_year)
            factor = f"EXP(-SUMIF({AGES},{age},{shown.improvement.all})*({entry_year}+[t]-{base_year}))"
            rate = f'IF(OR({rate}="",{rate}=1),{rate},MIN(1,{rate}*{factor}))'
        ended = f"OR({before}=1,{age}>{last_age})" if close else f"{before}=1"
        formula = f'IF({before}="","",IF({ended},1,{rate}))'
        return grid.add(key, shown.name, formula, PROBABILITY, first=rate, group=group, unit="q")

    def _select(self, key: str, group: str, shown: DecrementColumns, age: Ref, last_age: str) -> Ref:
        assert shown.table.select is not None
        closed = f"AND({age}>{last_age},SUMIF({AGES},{last_age},{shown.qx.all})=1)"
        label = joined(shown.name, Text("ultimate"))
        lookup = shown.lookup(age)
        ultimate = self.grid.add(
            f"{key}_ultimate", label, f"IF({closed},1,{lookup})", PROBABILITY, first=lookup, group=group
        )
        label = joined(shown.name, Text("select years"))
        period = self.inputs.fixed(f"{key}_select_years", label, shown.table.select.shape[1])
        select = f"INDEX({shown.select},MATCH({age.first},{AGES},0),[t]+1)"
        formula = f'IF([t]>={period},{ultimate},IF(ISNUMBER({select}),{select},IF({ultimate}=1,1,"")))'
        label = joined(shown.name, Text("select"))
        return self.grid.add(f"{key}_select", label, formula, PROBABILITY, group=group)
