# A steady tone passes two slits in a wall.
domain:
  shape: box
  min: [-1.2, -1.25]
  max: [2.8, 1.25]
  boundary: absorbing
bodies:
  - shape: box
    min: [-0.05, 0.36]
    max: [0.05, 2]
    cornerRadius: 0.05
    boundary: neumann
  - shape: box
    min: [-0.05, -0.2]
    max: [0.05, 0.2]
    cornerRadius: 0.05
    boundary: neumann
  - shape: box
    min: [-0.05, -2]
    max: [0.05, -0.36]
    cornerRadius: 0.05
    boundary: neumann
grid: {spacing: 0.0125}
wave:
  pointSources:
    - at: [-0.8, 0]
      wavelet: sin(28*t)*(1 - exp(-16*t^2))
  endTime: 12
probes: [[2, 0], [2, 0.41]]
output: {colorLimit: 0.025}
