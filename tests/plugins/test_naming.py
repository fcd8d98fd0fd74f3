"""A name is parsed into one Location, and each language is one record. No solver is run here."""

import ast
from pathlib import Path

import pytest

import lambertbench as lb
from lambertbench._adapters.languages import languages
from lambertbench._adapters.location import Kind
from lambertbench._adapters.naming import locate, runnable, spec_seen_from
from support import ROOT, write


@pytest.mark.parametrize(
    ("text", "kind", "language", "home", "name"),
    [
        (" Precise", Kind.BUILT_IN, "Python", None, "precise"),
        ("satkit", Kind.PEER, "Python", "lambertbench._adapters.peers.satkit", "solve"),
        ("runs/solver.YML", Kind.SOLVER_FILE, "Python", "runs/solver.YML", None),
        ("mine.py:Lambert.solve", Kind.FILE, "Python", "mine.py", "Lambert.solve"),
        ("a:b/mine.m", Kind.FILE, "MATLAB", "a:b/mine.m", None),
        ("arcs.cpp:orbits::solve", Kind.FILE, "C++", "arcs.cpp", "orbits::solve"),
        ("arcs.F90:solve", Kind.FILE, "Fortran", "arcs.F90", "solve"),
        ("orbits.c:solve", Kind.MODULE, "Python", "orbits.c", "solve"),
        ("my-solver:solve", Kind.MODULE, "Python", "my-solver", "solve"),
        ("command:./mine --in a.yaml", Kind.COMMAND, "a program", None, None),
    ],
)
def test_a_name_is_parsed(text, kind, language, home, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, "orbits/c.py", "")
    found = locate(text)
    assert (found.kind, found.language.name, found.name) == (kind, language, name)
    assert (found.file.as_posix() if found.file else found.module) == home


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("mine.py", "names no function; write mine.py:function"),
        ("mine.m:solve", "must first be learnt"),
        ("absent.c:solve", "cannot find absent.c"),
        ("mine.so", "names no function; write mine.so:symbol"),
        ("mine:not a name", "is not of the form"),
        ("command:absent", "there is no such program"),
        ("command:'", "cannot read"),
    ],
)
def test_what_a_run_cannot_take_is_refused_before_any_code_is_loaded(text, complaint, tmp_path):
    for name in ("mine.py", "mine.m", "mine.so"):
        write(tmp_path, name, "")
    with pytest.raises(lb.BadInputError, match=complaint):
        runnable(locate(text, tmp_path))


def test_a_name_is_written_for_another_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, "suites/loose.py", "")
    names = ["mine.py:f", "a/solver.yaml", "loose:f", "numpy:f", "satkit", "/opt/mine.py:f", ""]
    moved = ["../mine.py:f", "../a/solver.yaml", "../suites/loose.py:f", *names[3:]]
    assert [spec_seen_from(Path("out"), name, Path("suites")) for name in names] == moved


def test_no_two_languages_share_a_suffix_and_no_other_code_tests_for_a_name():
    suffixes = [suffix for language in languages() for suffix in language.suffixes]
    assert len(suffixes) == len(set(suffixes))
    names = {language.name for language in languages()}
    for file in [*ROOT.glob("harness/_adapters/**/*.py"), *ROOT.glob("harness/_check/**/*.py")]:
        texts = {node.value for node in ast.walk(ast.parse(file.read_bytes())) if isinstance(node, ast.Constant)}
        assert file.parent.name == "languages" or names.isdisjoint(texts), file
