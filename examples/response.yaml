# The response of a room with a pillar to a loudspeaker in one corner, from 20 to 120 Hz, in SI units.
domain: { shape: box, min: [0, 0], max: [6, 4], boundary: neumann, xmax: { type: impedance, impedance: 12 } }
bodies:
  - { shape: circle, center: [3.6, 2.1], radius: 0.4, boundary: neumann }
grid: { spacing: 0.1 }
helmholtz:
  omega: { from: 2*pi*20, to: 2*pi*120, count: 201 }
  speed: 343
  density: 1.2
  damping: 3
  pointSources: [{ at: [0.8, 0.8], amplitude: 343^2 }]
  tolerance: 1.0e-5
probes: [[5, 3], [2, 3.2]]
