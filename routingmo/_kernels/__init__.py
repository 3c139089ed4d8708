"""The compiled kernels. Private: they trust their callers and change between releases."""

from importlib.util import find_spec

if find_spec(f"{__name__}.core.instance") is None:
    raise ImportError(
        f"{__path__[0]} holds no compiled modules. Run Python from outside the checkout, or `pip install -e .` in it."
    )
