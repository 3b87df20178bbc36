"""A small clean file for each reader, and what the reader makes of a file as plain values."""

import dataclasses
import datetime as dt
from collections.abc import Mapping
from functools import cache

import numpy as np

from actuarial import InputError, read_curve, read_flows, read_product
from actuarial.readers.bonds import read_bonds
from actuarial.readers.history import read_history
from actuarial.readers.holdings import read_holdings
from actuarial.readers.options import DETECT
from actuarial.readers.policies import PolicyFile
from actuarial.readers.product_library import ProductLibrary
from actuarial.readers.tables import read_tables
from tests.readers.saved_as import Sample

DATE = dt.date(2025, 12, 31)

TABLE = Sample(
    "age,qx\n60,0.00985\n61,0.0106\n62,0.25\n63,1\n", {"age": "number", "qx": "probability"}, {"age": "Edad"}
)
TWO_SEXES = Sample(
    "age,qx_male,qx_female,improvement,base_year\n60,0.00985,0.0041,0.015,2012\n61,0.0106,0.00457,0.0125,2012\n",
    {"age": "number", "qx_male": "probability", "qx_female": "probability", "improvement": "rate"},
    {
        "age": "Edad",
        "qx_male": "qx hombres",
        "qx_female": "qx mujeres",
        "improvement": "Mejora",
        "base_year": "Año base",
    },
)
CURVE = Sample(
    "term,rate\n0.25,-0.00125\n1,0.021\n10,0.03125\n",
    {"term": "number", "rate": "rate"},
    {"term": "Plazo", "rate": "Tipo de interés"},
)
FLOWS = Sample(
    "date,liabilities,premiums\n2026-02-01,1000,250.5\n2026-12-31,1234567.89,0\n2027-03-04,25000,-1500\n",
    {"date": "date", "liabilities": "amount", "premiums": "amount"},
    {"date": "Fecha", "liabilities": "Prestaciones", "premiums": "Primas"},
)
BONDS = Sample(
    "id,coupon,maturity,price,call_date,issuer\n"
    "B1,0.035,2030-02-01,101.125,,Compañía\nB2,0,2027-04-30,97.5,,Total\nB3,0.00125,2035-07-30,80,2030-07-30,Ñu\n",
    {"coupon": "rate", "maturity": "date", "price": "number", "call_date": "date"},
    {"id": "Código", "coupon": "Cupón", "maturity": "Vencimiento", "price": "Precio", "issuer": "Emisor"},
)
HOLDINGS = Sample(
    "id,nominal,purchase_price,purchase_date,coupon,maturity,rating\n"
    "B1,1000,101.125,2024-02-01,0.035,2030-02-01,AA\nB2,2500000,97.5,2025-04-30,0.02,2027-04-30,A\n",
    {
        "nominal": "amount",
        "purchase_price": "number",
        "purchase_date": "date",
        "coupon": "rate",
        "maturity": "date",
    },
    {"purchase_price": "Precio de compra", "purchase_date": "Fecha de compra", "coupon": "Cupón"},
)
HISTORY = Sample(
    "date,3M,1Y,10Y\n2020-01-02,0.01125,0.02,0.031\n2020-01-31,0.012,0.0215,0.03\n2020-03-02,0.01,0.019,0.032\n",
    {"date": "date", "3M": "rate", "1Y": "rate", "10Y": "rate"},
    {"date": "Fecha", "3M": "3 meses", "1Y": "1 año", "10Y": "10 años"},
)
POLICIES = Sample(
    "policy_id,product,birth_date,sex,issue_date,term,amount\n"
    "P1,term,1970-02-01,M,2020-03-04,20,1000\nP2,endowment,1985-07-30,F,2024-12-31,15,1250000.5\n",
    {"birth_date": "date", "sex": "sex", "issue_date": "date", "term": "number", "amount": "amount"},
    {"policy_id": "Póliza", "birth_date": "Fecha de nacimiento", "sex": "Sexo", "amount": "Capital"},
)
OWN_TERMS = Sample(
    "policy_id,product,entry_age,sex,issue_date,maturity_date,current_amount,interest,interest_until,"
    "interest_after,premium_frequency,mortality_scale,paid_up,balance\n"
    "P1,term,50,M,2020-03-04,2031-02-01,1000,0.03125,2030-03-31,0.01,12,1.5,no,\n"
    "P2,endowment,39,F,2024-12-31,2040-10-31,1250000.5,0.009,,,,,yes,20000.25\n",
    {"sex": "sex", "mortality_scale": "number", "current_amount": "amount", "balance": "amount"}
    | dict.fromkeys(("issue_date", "maturity_date", "interest_until"), "date")
    | dict.fromkeys(("interest", "interest_after"), "rate"),
    {
        "sex": "Sexo",
        "entry_age": "Edad de entrada",
        "maturity_date": "Vencimiento",
        "interest": "Interés técnico",
    },
)


@cache
def _library():
    return ProductLibrary(
        {"term": read_product("term"), "endowment": read_product("endowment")}, "", None, False, DETECT
    )


def _read_policies(location):
    chunks = list(PolicyFile(location, _library(), DETECT))
    for _, rejected in chunks:
        if rejected:
            raise InputError(str(rejected))
    return [(rows.policies, rows.ids.to_pylist()) for rows, _ in chunks]


READERS = {
    "table": (TABLE, read_tables),
    "table by sex": (TWO_SEXES, read_tables),
    "curve": (CURVE, read_curve),
    "flows": (FLOWS, lambda location: read_flows(location, date=DATE)),
    "policies": (POLICIES, _read_policies),
    "policies with their own terms": (OWN_TERMS, _read_policies),
    "bonds": (BONDS, lambda location: read_bonds(location, date=DATE)),
    "holdings": (HOLDINGS, lambda location: read_holdings(location, date=DATE)),
    "history": (HISTORY, read_history),
}


def content(thing):
    """Everything that was read, without what names the file."""
    if dataclasses.is_dataclass(thing):
        names = [field.name for field in dataclasses.fields(thing)]
        return {
            name: content(getattr(thing, name)) for name in names if name not in ("name", "source", "notes")
        }
    if isinstance(thing, Mapping):
        return {key: content(item) for key, item in thing.items()}
    if isinstance(thing, list | tuple | np.ndarray):
        return [content(item) for item in thing]
    return None if thing != thing else thing
