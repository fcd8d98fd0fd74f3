# Problems on and beside the values that a solver may treat specially, and problems as people type them.
name: special
settings: {maxiter: 250, atol: 1e-13, rtol: 1e-13}
cases:
  - {id: landmarks, random: {regime: landmarks, count: 1000, seed: 1}}
  - {id: round_numbers, random: {regime: round_numbers, count: 1000, seed: 1}}
