"""A public class that converts its arguments declares them for type checkers, which must be told the truth."""

import ast
import inspect

import pytest

from actuarial import Bond, CashFlows, SpotCurve, Table


@pytest.mark.parametrize("kind", [Bond, CashFlows, SpotCurve, Table])
def test_the_declared_constructor_takes_what_the_real_one_does(kind):
    (declared,) = (
        node
        for node in ast.walk(ast.parse(inspect.getsource(kind)))
        if getattr(node, "name", "") == "__init__"
    )
    names = dict(vars(inspect.getmodule(kind)))
    exec(ast.unparse(declared), names)

    def parameters(function):
        return [(p.name, p.kind, p.default) for p in inspect.signature(function).parameters.values()]

    assert parameters(names["__init__"]) == parameters(kind.__init__)
