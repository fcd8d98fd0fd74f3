# Written by lambertbench. Once edited, it is never overwritten. Checksum bbbf57ec5dfd
format_version: 1
name: 'bisect.m:bisect'
routine: '../project/bisect.m:bisect'
arguments:
  - {name: a, gets: r1, form: row}
  - {name: b, gets: r2, form: row}
  - {name: dt, gets: tof}
  - {name: gm, gets: mu}
  - {name: way, gets: direction, values: {short: 1, long: -1}}
results: {v1: va, v2: vb, status: exitflag}
refusals: {success: [1]}
