# Written by lambertbench. Once edited, it is never overwritten. Checksum b7b0c2553d30
name: failing
solvers: [solver.yaml]
cases:
  - id: cancellation
    source: the error grows as 1/d^2 at a distance d from 180° and as 1/d^1.9 from 0°
    mu: 132712440018.0
    r1: [-159214200.0, 430011300.0, 13946500.0]
    r2: [62064000.0, -167624600.0, -5436500.0]
    tof: 73277136.0
    direction: prograde
  - id: misses_solutions
    source: 'it refuses transfers that exist on very fast hyperbolas, saying “ValueError: no transfer”'
    mu: 132712440018.0
    r1: [-510000000.0, 140000000.0, 80000000.0]
    r2: [160000000.0, 10000000.0, -90000000.0]
    tof: 267840.0
    direction: prograde
