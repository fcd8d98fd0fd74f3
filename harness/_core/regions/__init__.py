"""Where a solver fails, or does not. Hunts, checks, envelopes and reports all say it with one type, `Region`.

`coordinates` places a problem, `axes` cuts each coordinate into zones and has its words, and `region` is the type.
`zones` sorts problems into those zones, and `named` has the regions that have names. `fitting` finds the region that
holds some failures, `grouping` tells several apart, and `envelope` turns the limits in a manifest into regions.
"""
