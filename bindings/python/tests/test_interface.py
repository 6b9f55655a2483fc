"""What a release offers stays: each call, with its arguments in their order, and each attribute."""

import dataclasses
import inspect

import twinstream as tw


def line(name, function):
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return f"{name}{inspect.Signature(bare)}"


def interface():
    yield line("testing.assert_same_bits", tw.testing.assert_same_bits)
    for name in tw.__all__:
        thing = getattr(tw, name)
        if inspect.isfunction(thing):
            yield line(name, thing)
        elif not inspect.isclass(thing) or issubclass(thing, Exception):
            yield name
        else:
            if name in (
                "BitGenerator",
                "GMRF",
                "Grid",
                "Matern",
                "SparseCholesky",
                "SparseMatrix",
                "Streams",
            ):
                yield line(name, thing)
            fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
            ours = [
                vars(base) for base in thing.__mro__ if base.__module__.startswith("twinstream")
            ]
            for member in sorted({field.name for field in fields}.union(*ours)):
                value, whole = getattr(thing, member, None), f"{name}.{member}"
                if not member.startswith("_"):
                    yield line(whole, value) if callable(value) else whole


def test_the_interface_is_the_committed_one(root):
    assert list(interface()) == (root / "tests/data/python-interface.txt").read_text().splitlines()
