# install: pip kete==3.3.0
# Importing it downloads ephemerides, which this solver does not use. Offline, put empty files in ~/.kete/kernels/core.
format_version: 1
name: kete
routine: 'kete.orbit_fitting:lambert'
python: ../.environments/kete/bin/python
arguments:
  - {name: r1, gets: r1, form: 'kete.Vector({})'}
  - {name: r2, gets: r2, form: 'kete.Vector({})'}
  - {name: dt, gets: tof}
  - {name: prograde, gets: direction, values: {prograde: true, retrograde: false}}
  - {name: max_revs}
results: {v1: 'result[0][0]', v2: 'result[0][1]'}
refusals: {printed: ['']}
units: {mu: 0.00029591220828412, radius: 1.1}
