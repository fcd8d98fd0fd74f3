"""A solver's project, and the private copies of it in which the solver runs.

A `Project` says which of the user's files belong to it. Each worker gets a `PrivateCopy` of those, laid out below one
root as they are on the user's disk, so that relative paths still hold. The same `Project`, with the contents of some
or all of its files, makes an edited copy, or a copy on another machine.
"""
