domain: { shape: box, min: [-1, -1], max: [1, 1], boundary: neumann, xmax: { type: absorbing, cells: 16 } }
bodies:
  - { shape: circle, center: [0.3, 0], radius: 0.35, boundary: { type: robin, alpha: 2, beta: 1, value: "0.1*t^4" } }
grid: { spacing: 0.05, order: 4, wallResolution: 1 }
wave:
  speed: "1 + 0.1*y"
  density: 2
  source: "t^2*exp(-20*((x + 0.5)^2 + (y + 0.5)^2))"
  pointSources: [{ at: [-0.6, 0.6], amplitude: 0.2, wavelet: { type: gaussian, width: 0.25, delay: 1.2 } }]
  initial: { u: "exp(-20*((x + 0.5)^2 + y^2))", ut: 0 }
  endTime: 1
  method: explicit
  cfl: 0.8
probes: [[-0.2, 0.3], { from: [0, -0.6], to: [0.5, -0.6], count: 2 }]
output: { energy: true, snapshots: 2, probeEvery: 2 }
