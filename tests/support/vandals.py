"""Sound solvers that delete, rename and overwrite the files beside them, on loading and on each call.

Each round of damage ends by writing the file that SIGNAL names. A solver whose first round failed does not answer, so
a right answer shows that the damage was really done, somewhere.
"""

import shutil

from support import write
from support.routines import PORTS

NAMES = ("a.txt", "sub/a.txt", "big.bin", "sub/big.bin")
"""Each is renamed to `NAME.old`, over the last one, and written anew; and `NAME.tmp` is deleted."""

_PYTHON = f"""
import os, pathlib
from bisection import bisect
def wreck():
    for name in {NAMES}:
        path = pathlib.Path(__file__).resolve().parent / name
        os.replace(path, f"{{name}}.old")
        os.write(descriptor := os.open(name, os.O_WRONLY | os.O_CREAT), b"new")
        os.close(descriptor)
        pathlib.Path(os.environ["PWD"], f"{{name}}.tmp").unlink(missing_ok=True)
    open(os.environ["SIGNAL"], "w").close()
wreck()
def solve(a, b, t, gm):
    wreck()
    return bisect(a, b, t, gm)
"""
_MATLAB = f"""
function [p, q] = mine(a, b, t, gm)
  for name = {{{", ".join(map(repr, NAMES))}}}
    assert(rename(fullfile(fileparts(mfilename('fullpath')), name{{1}}), [name{{1}} '.old']) == 0);
    file = fopen(name{{1}}, 'w'); fprintf(file, 'new'); fclose(file);
    if exist([name{{1}} '.tmp'], 'file'), delete([name{{1}} '.tmp']); end
  end
  fclose(fopen(getenv('SIGNAL'), 'w'));
  [p, q] = bisect(a, b, t, gm, 1);
end
"""
_JAVASCRIPT = f"""
import fs from "fs";
import {{ bisect }} from "./bisect.js";
function wreck() {{
  for (const name of {list(NAMES)}) {{
    fs.renameSync(new URL(name, import.meta.url), name + ".old");
    fs.writeFileSync(name, "new");
    fs.rmSync(name + ".tmp", {{ force: true }});
  }}
  fs.writeFileSync(process.env.SIGNAL, "");
}}
wreck();
export function solve(a, b, t, gm) {{ wreck(); return bisect(a, b, t, {{ gm }}); }}
"""
_JULIA = f"""
include("bisect.jl")
function wreck()
    for name in {str(NAMES).replace("'", '"')}
        mv(joinpath(@__DIR__, name), name * ".old"; force=true)
        write(name, "new")
        rm(name * ".tmp"; force=true)
    end
    write(ENV["SIGNAL"], "")
end
wreck()
function solve(a, b, t, gm)
    wreck()
    Transfers.bisect(a, b, t, gm)
end
"""
_C = f"""
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "bisect.c"
__attribute__((constructor)) static void wreck(void) {{
    const char *names[] = {{{str(NAMES)[1:-1].replace("'", '"')}}};
    char from[999], to[999];
    for (int k = 0; k < {len(NAMES)}; k++) {{
        sprintf(from, "%.*s%s", (int)(strrchr(__FILE__, '/') + 1 - __FILE__), __FILE__, names[k]);
        sprintf(to, "%s.old", names[k]);
        if (rename(from, to)) abort();
        FILE *file = fopen(names[k], "w");
        fputs("new", file);
        fclose(file);
        sprintf(to, "%s.tmp", names[k]);
        remove(to);
    }}
    fclose(fopen(getenv("SIGNAL"), "w"));
}}
int solve(double *a, double *b, double t, double gm, double *p, double *q) {{
    wreck();
    return bisect(a, b, t, gm, 1, p, q);
}}
"""
_FORTRAN = f"""
subroutine solve(a, b, t, gm, p, q, failed)
  use transfers
  real(8) a(3), b(3), t, gm, p(3), q(3)
  integer failed
  character(999) signal
  character(20) :: names({len(NAMES)}) = [character(20) :: {", ".join(map(repr, NAMES))}]
  do k = 1, size(names)
    if (rename(trim(names(k)), trim(names(k)) // '.old') /= 0) error stop
    open(10, file=trim(names(k))); write(10, *) 'new'; close(10)
    open(10, file=trim(names(k)) // '.tmp'); close(10, status='delete')
  end do
  call get_environment_variable('SIGNAL', signal)
  open(10, file=trim(signal)); close(10)
  call bisect(gm, a, b, t, .false., p, q, failed)
end
"""
VANDALS = {
    "mine.py": ("sh", "mine.py", _PYTHON, "bisection.py"),
    "mine.py:solve": ("sh", "mine.py", _PYTHON, "bisection.py"),
    "mine:solve": ("sh", "mine.py", _PYTHON, "bisection.py"),
    "mine.m": ("octave", "mine.m", _MATLAB, "bisect.m"),
    "mine.mjs": ("node", "mine.mjs", _JAVASCRIPT, "bisect.js"),
    "mine.jl:solve": ("julia", "mine.jl", _JULIA, "bisect.jl"),
    "mine.c:solve": ("cc", "mine.c", _C, "bisect.c"),
    "mine.cpp:solve": ("c++", "mine.cpp", _C, "bisect.c"),
    "mine.f90": ("gfortran", "mine.f90", _FORTRAN, "bisect.f90"),
}
"""By the name that a user gives it: the program that it needs, its file, its source, and its neighbour."""


def vandal_project(folder, spec):
    _, name, source, neighbour = VANDALS[spec]
    write(folder, name, source)
    shutil.copy(PORTS / neighbour, folder)
    for name in (each + ending for each in NAMES for ending in ("", ".old", ".tmp")):
        write(folder, name, "").write_text(name * (2_000_000 // len(name) + 1 if "big" in name else 1))
    return folder


def contents_of(folder):
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in folder.rglob("*")}
