# Written by lambertbench. Once edited, it is never overwritten. Checksum 12b283f07ccc
# Twelve regimes, each hard in its own way, in random planes and three systems of units.
name: gauntlet
settings: {maxiter: 250, atol: 1e-13, rtol: 1e-13}
cases:
  - {id: ordinary, random: {regime: ordinary, count: 6, seed: 1}}
  - {id: small_angle, random: {regime: small_angle, count: 6, seed: 1}}
  - {id: near_180, random: {regime: near_180, count: 6, seed: 1}}
  - {id: near_360, random: {regime: near_360, count: 6, seed: 1}}
  - {id: near_parabolic, random: {regime: near_parabolic, count: 6, seed: 1}}
  - {id: fast_hyperbola, random: {regime: fast_hyperbola, count: 6, seed: 1}}
  - {id: long_flight, random: {regime: long_flight, count: 6, seed: 1}}
  - {id: radius_ratio, random: {regime: radius_ratio, count: 6, seed: 1}}
  - {id: tiny_chord, random: {regime: tiny_chord, count: 6, seed: 1}}
  - {id: multi_rev, random: {regime: multi_rev, count: 6, seed: 1}}
  - {id: near_min_time, random: {regime: near_min_time, count: 6, seed: 1}}
  - {id: many_revs, random: {regime: many_revs, count: 6, seed: 1}}
