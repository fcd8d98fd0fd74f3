name: release-2
solvers:
  - izzo2015
  - {solver: gooding1990, label: gooding, sweep: {maxiter: [3, 250]}}
  - {solver: precise, settings: {jacobian: true}}
  - {solver: check/solver.yaml, label: mine}
settings: {atol: 1e-13, rtol: 1e-13}
tolerance: 1e-9
cases:
  - {id: arc, body: earth, r1: [7000, 0, 0], r2: [0, 8000, 1000], tof: 30 min, direction: short}
  - id: edges
    grid:
      radius_ratio: 2
      angle_deg: {magnify: [180], down_to: 1, from: 90, to: 270, count: 4}
      time_over_parabolic: [0.5, 2]
  - {id: planets, random: {regime: interplanetary, count: 6, seed: 1}}
  - {id: laps, random: {regime: multi_rev, count: 4, seed: 1}}
