"""A solver's safe envelope: the ranges within which no failure is found.

`limits` lists the values that its limits may take, `sampling` draws problems inside one, `fitting` finds the widest
that leaves out some failures, `search` shrinks it until it holds, `describe` puts it in a sentence, and `recording`
adds it to a run. The type itself is in `_core.regions`.
"""
