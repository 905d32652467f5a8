# A plane wave meets a hard, a soft and an absorbing body; the field, its far-field pattern and the cross-sections.
domain: { shape: box, min: [-2, -1.5], max: [2, 1.5], boundary: absorbing }
bodies:
  - { shape: ellipse, center: [-0.3, 0.65], radii: [0.55, 0.35], angle: 25, boundary: neumann }
  - { shape: circle, center: [-0.2, -0.6], radius: 0.35, boundary: dirichlet }
  - { shape: circle, center: [1, -0.1], radius: 0.3, boundary: { type: impedance, impedance: 1 } }
grid: { accuracy: 1.0e-2 }
helmholtz:
  omega: 18
  incident: { direction: [1, 0] }
probes: [[1.8, 0.5]]
output: { farField: true }
