"""What whoever relies on a back-test must be told."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import pandas as pd

from actuarial.assets.bond import Bond
from actuarial.backtesting.history import QUARTER, Timeline
from actuarial.backtesting.runoff import Runoff
from actuarial.backtesting.windows import GAP, NO_BONDS, NO_MATURITY_BOND
from actuarial.rates.curve import SAME_TIME
from actuarial.text import Text, sentence

SIMULATED = Text(
    "The history is simulated: it shows how the strategies behave, not how they did in any market.",
    "El histórico es simulado: muestra cómo se comportan las estrategias, no su resultado en un mercado real.",
)
REASONS = {
    GAP: Text("they cross a gap in the history", "atraviesan un hueco del histórico"),
    NO_BONDS: Text("at some date no bond is on offer", "en alguna fecha no hay bonos disponibles"),
    NO_MATURITY_BOND: Text(
        "no bond on offer is due within a month after their end",
        "ningún bono disponible vence en el mes siguiente a su fin",
    ),
}


def remarks(
    timeline: Timeline,
    horizons: Sequence[int],
    windows: pd.DataFrame,
    left_out: pd.DataFrame,
    bonds: Sequence[Bond] | None,
    runoff: Runoff | None,
) -> Iterator[Text]:
    """One line for each thing that was assumed, cut short or left out."""
    if timeline.history.simulated:
        yield SIMULATED
    yield from _on_gaps(timeline)
    yield from _on_windows(timeline, horizons, windows, left_out)
    if bonds is not None:
        yield from _on_bonds(timeline, bonds)
    if runoff is not None:
        yield from _on_contract(runoff)


def _on_gaps(timeline: Timeline) -> Iterator[Text]:
    gaps, dates = timeline.gaps[timeline.times[timeline.gaps + 1] > 0], timeline.history.dates
    if gaps.size:
        longest = gaps[timeline.history.spacings[gaps].argmax()]
        opens, closes = dates[longest], dates[longest + 1]
        yield Text(
            f"Gaps of more than {timeline.max_gap} days in the history: {gaps.size}, the longest from {opens} to "
            f"{closes}. No window or run crosses one.",
            f"Huecos de más de {timeline.max_gap} días en el histórico: {gaps.size}, el mayor del {opens} al "
            f"{closes}. Ningún periodo los atraviesa.",
        )


def _on_windows(
    timeline: Timeline, horizons: Sequence[int], windows: pd.DataFrame, left_out: pd.DataFrame
) -> Iterator[Text]:
    for reason, why in REASONS.items():
        rows = left_out[left_out["reason"] == reason]
        if count := rows.groupby("horizon")["windows"].max().sum():
            yield sentence(
                "Windows left out because {why}: {n}.",
                "Periodos omitidos porque {why}: {n}.",
                why=why,
                n=count,
            )
    for horizon in sorted(set(horizons) - set(windows["horizon"])):
        if horizon > timeline.last_term:
            yield Text(
                f"The horizon of {horizon} years is left out, since the curves end at {timeline.last_term:g}. "
                "Use --extrapolate flat-forward to extend them.",
                f"Se omite el horizonte de {horizon} años, pues las curvas acaban en {timeline.last_term:g}. "
                "Use --extrapolate flat-forward para prolongarlas.",
            )
        else:
            yield Text(
                f"The history has no window for the horizon of {horizon} years.",
                f"El histórico no tiene ningún periodo para el horizonte de {horizon} años.",
            )
    if set(left_out["reason"]) - {GAP} and windows["maturity_bond"].nunique() > 1:
        yield Text(
            "The results with and without the maturity bond cover different windows, so compare them with care.",
            "Los resultados con y sin el bono-vencimiento abarcan periodos distintos; compárelos con cautela.",
        )
    if ruined := int((windows["final_value"] == 0).sum()):
        yield Text(
            f"Portfolios that lost everything through their short positions, and count as -100%: {ruined}.",
            f"Carteras que lo perdieron todo por sus posiciones cortas, y cuentan como -100%: {ruined}.",
        )


def _on_bonds(timeline: Timeline, bonds: Sequence[Bond]) -> Iterator[Text]:
    yield Text(
        "The listed bonds are priced on each day's curve, with no spread or default; their own prices are not used.",
        "Los bonos de la lista se valoran con la curva de cada día, sin diferencial ni impago; no se usan sus precios.",
    )
    if count := sum(bond.is_callable for bond in bonds):
        yield Text(
            f"Callable bonds left out, since their flows are uncertain: {count}.",
            f"Bonos con amortización anticipada omitidos, por ser inciertos sus flujos: {count}.",
        )
    if count := sum(bond.issue_date is None for bond in bonds):
        yield Text(
            f"Bonds with no issue_date, taken to exist from the start even if they did not: {count}.",
            f"Bonos sin issue_date, que se suponen emitidos desde el inicio aunque no lo estuvieran: {count}.",
        )
    if count := sum(
        timeline.time(bond.maturity) - max(timeline.time(bond.issue_date or timeline.start), 0.0)
        > timeline.last_term + SAME_TIME
        for bond in bonds
    ):
        yield Text(
            f"Bonds not on offer until they are within the curves' {timeline.last_term:g} years of maturity: {count}.",
            f"Bonos no disponibles hasta quedar a {timeline.last_term:g} años (fin de las curvas) de vencer: {count}.",
        )


def _on_contract(runoff: Runoff) -> Iterator[Text]:
    yield Text(
        "Each run of the contract starts with assets equal to its fund on that day's curve, so with no surplus; "
        "a premium paid at issue is taken to be part of them.",
        "Cada simulación del contrato parte de un activo igual a su provisión con la curva de ese día, sin "
        "excedente; la prima pagada al inicio se entiende incluida.",
    )
    years = runoff.quarters * QUARTER
    if years < runoff.term - SAME_TIME:
        yield Text(
            f"The contract lasts {runoff.term:g} years, but the history can follow only its first {years:g}; "
            "the rest is valued on the curve.",
            f"El contrato dura {runoff.term:g} años, pero el histórico solo permite seguir los {years:g} primeros; "
            "el resto se valora con la curva.",
        )
    if runoff.left_out:
        yield sentence(
            "Runs of the contract left out because {why}: {n}.",
            "Simulaciones del contrato omitidas porque {why}: {n}.",
            why=REASONS[GAP],
            n=runoff.left_out,
        )
    if runoff.overdrawn:
        yield Text(
            "In some runs the premiums to come are worth more than the benefits, so the contract starts with an "
            "overdraft and no bonds.",
            "En algunas simulaciones las primas futuras valen más que las prestaciones, así que el contrato "
            "empieza con un descubierto y sin bonos.",
        )
