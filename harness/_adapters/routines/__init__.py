"""Calling other people's code, in any language.

`convention` turns problems into arguments and `results` reads what comes back. In between, a `Routine` makes the calls:
in the worker itself for a plug-in, through a thin driver in the solver's own interpreter, or through generated glue for
native code.
"""
