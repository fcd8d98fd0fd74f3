# Written by lambertbench. Once edited, it is never overwritten. Checksum 461b2f902787
format_version: 1
name: 'bisect.c:bisect'
routine: '../project/bisect.c:bisect'
arguments:
  - {name: a, gets: r1}
  - {name: b, gets: r2}
  - {name: dt, gets: tof}
  - {name: gm, gets: mu}
  - {name: way, gets: direction, values: {short: 1, long: -1}}
  - {name: va, gets: output}
  - {name: vb, gets: output}
results: {v1: 'va[0:3]', v2: 'vb[0:3]', status: result}
refusals: {success: [0]}
