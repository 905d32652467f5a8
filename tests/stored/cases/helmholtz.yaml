domain: { shape: box, min: [-1, -1], max: [1, 1], boundary: absorbing }
bodies:
  - { shape: circle, center: [0, 0], radius: 0.45, boundary: { type: impedance, impedance: [2, 0.5] } }
grid: { spacing: 0.07 }
helmholtz: { omega: 5, incident: { direction: [1, 0] }, tolerance: 1.0e-5, maxIterations: 200 }
probes: [[0.8, 0.2]]
fluxes: [{ from: [0.8, -1], to: [0.8, 1] }]
output: { farField: 4 }
