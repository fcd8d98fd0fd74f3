"""Which of the user's files make up a project, and how they are laid out. No solver is run here."""

import pytest

from lambertbench._adapters.projects import project
from lambertbench._adapters.projects.mentions import absolute_paths, without_comments
from lambertbench._adapters.projects.private_copy import PrivateCopy
from lambertbench._adapters.projects.project import Project
from support import write
from support.projects import large, needs_stand_ins


@pytest.fixture
def home(tmp_path):
    return tmp_path / "project" / "solver"


def test_a_project_has_small_files_and_named_ones_but_no_environment_or_run(home):
    left = ("env/pyvenv.cfg", "env/lib/a.py", "node_modules/a.js", ".git/HEAD", "../stranger.txt")
    for name in (*left, "runs/1/manifest.json", "runs/1/results.parquet", "sub/small.txt", "../data/gm.txt"):
        write(home, name, "")
    named, unnamed, commented = (large(home / name) for name in ("sub/named.bin", "unnamed.bin", "commented.bin"))
    source = write(home, "mine.m", "% commented.bin\nx = y'; load(fullfile('sub', 'named.bin')); load ../data/gm.txt")
    found = Project.of(home, [], [source])
    assert found.files == {source, named, home / "sub" / "small.txt", home.parent / "data" / "gm.txt"}
    assert set(found.left_out) == {unnamed, commented}


@needs_stand_ins
def test_a_name_or_a_series_does_not_bring_in_gigabytes(home):
    outputs = [large(home / f"case{number}" / "out.dat", 60_000_000) for number in range(80)]
    series = [large(home / "tables" / f"{number}.bin", 60_000_000) for number in range(80)]
    found = Project.of(home, [], [write(home, "mine.py", "open('out.dat', 'w')")]).with_missed(series[:3])
    assert set(series[:3]) <= found.files
    assert len(found.files & {*outputs, *series[3:]}) == 2
    assert {*outputs, *series} <= {*found.files, *found.left_out}


@needs_stand_ins
def test_a_hidden_file_goes_to_a_cluster_only_if_it_is_named(tmp_path):
    home = tmp_path / ".local" / "project"
    named, plain, *others = (write(home, name, "") for name in (".gm", "sub/a.txt", ".keys/a", "sub/.netrc"))
    found = Project.of(home, [], [source := write(home, "mine.py", "open('.gm')")])
    assert set(found.packed().contents) == {source, named, plain}
    assert set(found.left_out) == set(others)


def test_a_settings_file_brings_what_it_names(home):
    write(home, "settings.json", '{"gm": "../data/gm.txt", "log": "/tmp/out.log"}')
    data = write(home.parent, "data/gm.txt", "")
    found = Project.of(home, [], [write(home, "mine.py", "open('settings.json')")])
    assert data in found.files
    assert found.unprotected == ("/tmp/out.log (settings.json:1)",)


def test_a_crowded_folder_outside_gets_a_note_only_once_the_solver_needs_it(home, monkeypatch):
    monkeypatch.setattr(project, "_MOST_ENTRIES_OUTSIDE", 5)
    data = home.parent / "data"
    for number in range(9):
        write(data, f"{number}.txt", "")
    found = Project.of(home, [], [write(home, "mine.py", "sys.path.append('..')")])
    assert (found.notes(), found.has(data)) == ([], False)
    for needing in (found.with_missed([data]), found.with_sources([write(home, "more.py", "glob('../data/*')")])):
        assert needing.has(data)
        assert sum(file.parent == data for file in needing.left_out) == 5
        assert f"too many files in {data}," in needing.notes()[0]


def test_a_folder_of_countless_files_is_cut_short_with_a_note_and_crowds_out_nothing(home, monkeypatch):
    monkeypatch.setattr(project, "_MOST_ENTRIES", 20)
    for number in range(50):
        write(home, f"data/{number}.txt", "")
    wanted = [write(home, "mine.py", "open('data/9.txt')"), home / "data" / "9.txt", write(home, "tools/a.py", "")]
    found = Project.of(home, [], wanted[:1])
    assert set(wanted) < found.files
    assert len(found.files) < 20
    assert f"too many files in {home / 'data'}," in found.notes()[0]


def test_a_copy_is_as_new_for_the_next_worker(home):
    for name in ("kept.txt", "changed.txt", "deleted.txt", "sub/moved.txt"):
        write(home, name, name)
    large(home / "big.bin")
    found = Project.of(home, [], [])
    copy = PrivateCopy(found)
    copy.restore(found)
    folder = copy.paths.copy_of(home)

    def state():
        return {path: path.is_file() and (path.stat().st_size, path.read_bytes()[:20]) for path in folder.rglob("*")}

    before = state()
    write(folder, "changed.txt", "CHANGED.TXT")
    write(folder, "big.bin", "")
    (folder / "deleted.txt").unlink()
    (folder / "sub").rename(folder / "other")
    (folder / "sub").symlink_to(home / "sub")
    copy.restore(found)
    assert state() == before
    assert not (folder / "sub").is_symlink()
    copy.remove()


@pytest.mark.parametrize(
    ("line", "found"),
    [
        ("save('/tmp/out.mat')", ["/tmp/out.mat"]),
        ("cd /tmp/work", ["/tmp/work"]),
        ('system("rm -r /tmp/out")', ["/tmp/out"]),
        ("out: /tmp/out", ["/tmp/out"]),
        ("open(expanduser('~/out.txt'))", ["~/out.txt"]),
        ("out = Path.home() / 'out'", ["the home folder"]),
        ("c = open('/tmp/out')", ["/tmp/out"]),
        ("out = join('/tmp', name)", ["/tmp"]),
        ("out = [here, '/tmp']; out = here + '/tmp'", []),
        ("x = a /tmp + b/tmp + (c) / tmp", []),
        ("open(here + '/results.txt'); open('/dev/null'); get('https://example.org/tmp/a')", []),
        ("open('/Users/nobody-here/out.txt')", []),
        ('#include "/tmp/a.h"\n% /tmp/a\n// /tmp/a\nC     /tmp/a', []),
    ],
)
def test_an_absolute_path_is_told_from_its_likes(line, found):
    assert [path for _, path in absolute_paths(without_comments(line))] == found
