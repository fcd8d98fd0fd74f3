"""Working out how a routine is called, by calling it.

Names only set the order in which `guesses` are tried, and the author's `examples` come first. `recognition` accepts one
when the results are transfers, and finds the units. `direction`, `revolutions` and `paths` find what each flag does, or
else what it `claims` to do; and `refusals` and `sentinels` how it says no.
"""
