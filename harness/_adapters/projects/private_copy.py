"""A project on disk, for one worker at a time to run in."""

import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from lambertbench._adapters.projects.mentions import (
    existing_part,
    folders_searched_by,
    tells_of_a_missing_file,
    words_in,
)
from lambertbench._adapters.projects.paths import CopyPaths, normal
from lambertbench._adapters.projects.project import Project
from lambertbench._adapters.projects.stand_ins import make_stand_in, stand_ins_work, was_read
from lambertbench._adapters.workers.watchdog import watchdog
from lambertbench.solvers._face import BadInputError

_KEPT = "__pycache__"
"""numba keeps there what it has compiled, which the next worker then need not compile again."""
_IMPLIED_SUFFIXES = (".m", ".mat", ".js", ".json")
"""MATLAB and Node add these to a name that has none."""
_State = tuple[int, int, int]


class FilesMissedError(Exception):
    """The solver needed files that its copy lacks, so what it has just done does not count."""

    def __init__(self, paths: set[Path]) -> None:
        super().__init__(paths)
        self.paths = paths


class PrivateCopy:
    def __init__(self, project: Project) -> None:
        """Nothing is written until `restore`."""
        self._folder = Path(tempfile.mkdtemp(dir=watchdog().folder)).resolve()
        self.paths = CopyPaths(self._folder / "copy", project.home, is_verbatim=not project.contents)
        self.is_taken = False
        self._project = project
        self._written: dict[Path, _State] = {}
        self._witnesses: dict[Path, Path] = {}

    def restore(self, project: Project) -> None:
        """Make it a fresh copy. Only what the last worker changed, or the project has gained, is written again."""
        self._project = project
        try:
            self.paths.root.mkdir(exist_ok=True)
            self._remove_changes(self.paths.root)
            for link, target in sorted(project.links.items()):
                self._link(link, target)
            for folder in {*project.folders, *(file.parent for file in project.files)}:
                self._place_of(folder).mkdir(parents=True, exist_ok=True)
            # Given contents go first, since a link may give one file two names.
            for file in (*project.contents, *project.files):
                self._copy(file)
            for file, size in project.left_out.items() if stand_ins_work() else ():
                self._stand_in_for(file, size)
        except OSError as error:
            cure = "set TMPDIR to a folder that has room for it"
            raise BadInputError(f"cannot make a private copy of {project.home}: {error.strerror}; {cure}") from None

    def missed(self, said: str) -> set[Path]:
        """Return the files that the solver has read a stand-in for, or that it has said it cannot find."""
        missed = {file for file, witness in self._witnesses.items() if was_read(witness)}
        if self._project.home and tells_of_a_missing_file(said):
            missed |= {path for word in words_in(said) for path in self._originals(word) if not self._project.has(path)}
        return missed

    def remove(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def _originals(self, word: str) -> Iterator[Path]:
        """Yield the user's files and folders that a word may have meant."""
        assert self._project.home
        path = self.paths.copy_of(self._project.home) / word
        if not path.is_relative_to(self.paths.root):
            return
        path = self.paths.original_of(path)
        found = existing_part(Path(path.anchor), str(path.relative_to(path.anchor)))
        if found and found not in self._project.home.parents and (found.is_file() or found.is_dir()):
            yield found
        yield from filter(os.path.isfile, (Path(f"{normal(path)}{suffix}") for suffix in _IMPLIED_SUFFIXES))
        if _is_library(path):  # the loader gives only its name
            for library in filter(_is_library, self._project.files):
                yield from filter(os.path.isfile, (folder / word for folder in folders_searched_by(library)))

    def _remove_changes(self, folder: Path) -> None:
        folder.chmod(stat.S_IRWXU)
        for path in list(folder.iterdir()):
            if path.is_symlink() or not path.is_dir():
                if self._written.get(path) != _state_of(path):
                    path.unlink()
            elif path.name != _KEPT:
                self._remove_changes(path)
                with suppress(OSError):  # only if it is empty
                    path.rmdir()

    def _link(self, link: Path, target: Path) -> None:
        """It stays within the copy. Where links cannot be made, what it leads to is copied in its place."""
        path, end = self._place_of(link.parent) / link.name, self.paths.copy_of(target)
        for folder in (path.parent, end.parent):
            folder.mkdir(parents=True, exist_ok=True)
        with suppress(OSError):
            path.symlink_to(end, target_is_directory=link in self._project.folders)

    def _place_of(self, original: Path) -> Path:
        path = self.paths.copy_of(original)
        return Path(os.path.realpath(path)) if self._project.links else path

    def _copy(self, file: Path) -> None:
        path = self._place_of(file)
        if witness := self._witnesses.pop(file, None):
            witness.unlink()
            path.unlink(missing_ok=True)
        if path.exists():
            return
        if file in self._project.contents:
            path.write_bytes(self._project.contents[file])
            path.chmod(stat.S_IRWXU)  # it may be a program
        else:
            try:
                shutil.copyfile(file, path)
                original = file.stat()
            except (FileNotFoundError, PermissionError):  # the solver could not have read it either
                return
            path.chmod(stat.S_IRUSR | stat.S_IWUSR | original.st_mode & stat.S_IXUSR)
            os.utime(path, ns=(original.st_atime_ns, original.st_mtime_ns))
        self._written[path] = _state_of(path)

    def _stand_in_for(self, file: Path, size: int) -> None:
        path = self._place_of(file)
        if not path.exists():
            witness = self._witnesses.get(file) or self._folder / f"witness{len(self._written)}"
            witness.unlink(missing_ok=True)
            make_stand_in(path, size, witness)
            self._witnesses[file], self._written[path] = witness, _state_of(path)


def _is_library(path: Path) -> bool:
    return ".so" in path.suffixes


def _state_of(path: Path) -> _State:
    status = path.lstat()
    return status.st_ino, status.st_size, status.st_ctime_ns
