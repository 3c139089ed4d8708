import inspect
import re
from pathlib import Path

import pytest

import routingmo
from routingmo import indicators, kernels


def public_callables():
    names = {name: getattr(routingmo, name) for name in routingmo.__all__}
    for module in (indicators, kernels):
        own = {name: each for name, each in vars(module).items() if getattr(each, "__module__", "") == module.__name__}
        names |= {f"{module.__name__}.{name}": each for name, each in own.items() if not name.startswith("_")}
    for name, each in names.items():
        if callable(each):
            yield pytest.param(each, id=name)
        for member in vars(each) if inspect.isclass(each) else ():
            if not member.startswith("_") and is_method(each, member):
                yield pytest.param(getattr(each, member), id=f"{name}.{member}")


def is_method(cls, name):
    return callable(member := getattr(cls, name, None)) and inspect.isroutine(member)


def parameters_of(thing):
    if thing in (kernels.RouteKernels, kernels.PatrolKernels):  # compiled classes have a signature only in the stub
        stub = Path(routingmo.__file__).with_name("kernels.pyi").read_text()
        return re.findall(r"(\w+):", re.search(rf"(?s)class {thing.__name__}:.*?__init__\((.*?)\)", stub)[1])
    if inspect.isclass(thing) and not inspect.isfunction(thing.__init__):
        return []
    return [name for name in inspect.signature(thing).parameters if name != "self"]


@pytest.mark.parametrize("thing", list(public_callables()))
def test_the_docstring_names_every_parameter_in_backticks(thing):
    assert thing.__doc__
    assert [name for name in parameters_of(thing) if f"`{name}`" not in thing.__doc__] == []
