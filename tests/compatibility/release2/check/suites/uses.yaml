# Written by lambertbench. Once edited, it is never overwritten. Checksum 942a42e60bba
# Problems as real work brings them, in km and s. docs/suites.md gives the reason for each range.
name: uses
settings: {maxiter: 250, atol: 1e-13, rtol: 1e-13}
cases:
  - {id: interplanetary, random: {regime: interplanetary, count: 2, seed: 1}}
  - {id: leo_rendezvous, random: {regime: leo_rendezvous, count: 2, seed: 1}}
  - {id: geo_phasing, random: {regime: geo_phasing, count: 2, seed: 1}}
  - {id: short_arc, random: {regime: short_arc, count: 2, seed: 1}}
  - {id: ballistic, random: {regime: ballistic, count: 2, seed: 1}}
  - {id: optimiser, random: {regime: optimiser, count: 2, seed: 1}}
