# Written by lambertbench. Once edited, it is never overwritten. Checksum ac32dbdeb582
format_version: 1
name: 'bisection:bisect'
routine: 'bisection:bisect'
with: [../project]
arguments:
  - {name: a, gets: r1, form: array}
  - {name: b, gets: r2, form: array}
  - {name: dt, gets: tof}
  - {name: gm, gets: mu}
  - {name: way, gets: direction, values: {short: 1, long: -1}}
results: {v1: 'result[0]', v2: 'result[1]'}
