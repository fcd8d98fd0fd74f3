"""What people call things. A name is a hint, never a proof."""

import re

from lambertbench._adapters.routines.signature import Parameter

_PATTERNS = {
    "mu": r"(x|a|g|c)?(mu|µ|μ|gm)(?!lt|ch).*|.*(mu|gm)|k|mi|mew|miu|grav.*|.*grav.*param.*|.*(central|body)mass",
    "mass": r"m|mass|.*mass",
    "tof": (
        r".*tof.*|d(el(ta)?)?t(sec|ime|days?|s|12|0)?|[δΔ]t|tf|tdel.*|.*(flight|"
        r"transfer|travel|transit|elapsed).*|dur.*"
    ),
    "time": r"t\d*|t.{1,4}|.*time.*|days?|sec.*|tau",
    "r1": r"(r|p|x|pos|position|rvec|vecr|rr)(0|1|i|a|o|init.*|start|dep.*).{0,6}|(start|init|dep|orig|from).*",
    "r2": r"(r|p|x|pos|position|rvec|vecr|rr)(1|2|f|b|t|fin.*|end|arr.*|tar.*).{0,6}|(end|fin|arr|dest|tar|to$).*",
    "vector": r"r.{0,2}|.*(pos|vec).*",
    "velocity": r"(v|vel|velocity|vvec)(\d|i|f|a|b|t|o|dep.*|arr.*|out)?.{0,4}|out.*|res(ult)?s?|sol(ution)?s?",
    "normal": r".*normal.*|pole|n?hat|h(hat|vec|ref)?|nvec|up|axis|ref(dir|vec|axis).*",
    "revs": r"m|n|.*rev(?!ers).*|n(um)?(orb|laps|turn|loop|wind).*|laps|turns|loops|orbits|windings",
    "most": r".*(max|multi).*",
    "path": (
        r".*(branch|path|low|high|left|right|upper|energy|period).*|de|lp|side|which|root|"
        r"sol(ution)?(type|num.*|id.*)?"
    ),
    "direction": r".*(dir|way|motion|sense|grade|traj|rotation).*|dm|tm|string|str",
    "prograde": r"(is)?(pro|prog|.*prograde.*|posigrade|ccw|(counter|anti)clockwise|direct)",
    "retrograde": r"(is)?(retro|ret|retr|.*retrograde.*|cw|clockwise)",
    "short": r"(is|use)?(short(way|path|arc|est)?|sw)",
    "long": r"(is|use)?(long(way|path|arc)?|lw)",
    "tolerance": r".*(tol|eps|prec|accura|thresh).*|err(or)?(max)?|maxerr.*|conv.*",
    "limit": r".*(max.*(it|step|count|loop|tries)|(it|step).*(max|lim)).*|n(um)?(of)?(it|step).*|iter.*|[nki]max|limit",
    "guess": r".*(guess|initial|seed).*|(z|psi|x|p|a)(0|i|init)?",
    "upper": r"(z|psi|x)(u|up|upper|hi|high|max)",
    "lower": r"(z|psi|x)(l|lo|low|lower|min)",
    "quiet": r".*(verbose|debug|print|plot|show|disp|quiet|silent|trace|callback).*",
    "file": r".*(file|log|fid|stream).*|fp|fh|outfile",
    "scale": r".*(scale|unit).*|du|tu",
    "more": r"fulloutput|(return|with)(iter|info|stat).*",
    "status": (
        r".*(status|exit|converged|success|succeed|valid|solved|fail|retcode|"
        r"ierr|errcode|errorcode).*|ok|err(or)?|found"
    ),
    "iterations": r"(?!.*(max|lim|per)).*(iter|steps).*|n(um)?its?|(loop)?count(er)?|loops|its?",
}
_COMPILED = {kind: re.compile(pattern) for kind, pattern in _PATTERNS.items()}
_KINDS = {
    "vector": r"vector|ndarray|array|list|tuple|sequence|vec|\[",
    "boolean": r"bool",
    "text": r"\bstr\b|string|text|symbol",
    "integer": r"\b[ui]?int",
    "real": r"float|double|\breal\b|number",
}


def is_named(name: str, *kinds: str) -> bool:
    """Of `options.key` and the like, only the key counts."""
    word = re.findall(r"[^\W\d]\w*", name)
    plain = word[-1].lower().replace("_", "") if word else ""
    return any(_COMPILED[kind].fullmatch(plain) for kind in kinds)


def kind_of(parameter: Parameter) -> str:
    """Go by its declaration, or else its default. Return a key of _KINDS, `other`, or "" if it could be anything."""
    if parameter.choices or parameter.type == "other":
        return "other"
    kinds = [kind for kind, pattern in _KINDS.items() if re.search(pattern, parameter.type.lower())]
    if kinds and "Quantity" not in parameter.type:
        return kinds[0]
    return {bool: "boolean", str: "text", int: "integer", float: "real"}.get(type(parameter.default), "")
