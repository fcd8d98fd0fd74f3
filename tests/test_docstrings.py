"""Everything public has a numpydoc docstring, which names each parameter and has an example that runs."""

import doctest
import inspect
import pydoc
import re

import pytest

import lambertbench as lb
from support.in_process import unsaved_figures
from support.workers import plugins_here

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (lb, lb.solvers, lb.reports)
    for name in module.__all__
}
FUNCTIONS = [name for name, thing in PUBLIC.items() if inspect.isfunction(thing)]


def section(thing, title):
    found = re.search(rf"^{title}\n-+\n(.*?)(?=^\w[\w ]*\n---+$|\Z)", inspect.getdoc(thing), re.MULTILINE | re.DOTALL)
    return found[1] if found else ""


@pytest.mark.parametrize("name", PUBLIC)
@unsaved_figures()
@plugins_here()
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    assert ">>> " in section(PUBLIC[name], "Examples")
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for examples in doctest.DocTestFinder().find(PUBLIC[name], name, module=False, globs={"__name__": "__main__"}):
        if examples.name.count(".") <= name.count(".") + 1:  # itself and its members
            runner.run(examples)
    assert runner.tries > 0
    assert runner.failures == 0


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_describes_its_parameters_and_its_result(name):
    headings = re.findall(r"^([*\w, ]*\w)(?: :.*)?$", section(PUBLIC[name], "Parameters"), re.MULTILINE)
    described = {word for heading in headings if heading[0] != " " for word in re.findall(r"\w+", heading)}
    signature = inspect.signature(PUBLIC[name])
    assert described == set(signature.parameters)
    assert section(PUBLIC[name], "Returns") or signature.return_annotation in (None, "None")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_help_does_not_spell_out_type_aliases(name):
    assert "numpy._typing" not in pydoc.render_doc(PUBLIC[name], renderer=pydoc.plaintext)
