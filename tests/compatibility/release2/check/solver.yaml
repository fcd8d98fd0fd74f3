# Written by lambertbench. Once edited, it is never overwritten. Checksum 57921ad6805a
format_version: 1
name: 'mine.py:transfer'
routine: '../project/mine.py:transfer'
arguments:
  - {name: start, gets: r1, form: array}
  - {name: finish, gets: r2, form: array}
  - {name: days, gets: tof}
  - {name: long_way, gets: direction, values: {short: false, long: true}}
results: {v1: 'result[0]', v2: 'result[1]'}
units: {mu: 132712440018.0, radius: 150000000.0, time: 86400.0}
