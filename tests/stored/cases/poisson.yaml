components:
  - { name: middle, shape: box, min: [-0.8, -0.8], max: [0.8, 0.8], cells: [28, 28] }
  - { name: rim, shape: annulus, center: [0, 0], radii: [0.6, 1], cells: [90, 9], outer: { type: dirichlet, value: x } }
poisson: { source: 4, coefficient: "2 + x", screening: 1, tolerance: 1.0e-9, multigrid: { cycle: V, sweeps: [2, 1] } }
probes: [[0.5, 0.2]]
