# A steady tone passes two slits.
domain:
  shape: box
  min: [-1.2, -1.25]
  max: [2.8, 1.25]
  boundary: absorbing
bodies:
  - shape: box
    min: [-0.1, 0.44]
    max: [0.1, 2]
    cornerRadius: 0.1
    boundary: neumann
  - shape: box
    min: [-0.1, -0.18]
    max: [0.1, 0.18]
    cornerRadius: 0.1
    boundary: neumann
  - shape: box
    min: [-0.1, -2]
    max: [0.1, -0.44]
    cornerRadius: 0.1
    boundary: neumann
grid: {spacing: 0.011}
wave:
  method: explicit
  pointSources:
    - at: [-0.8, 0]
      wavelet: sin(24*t)*(1 - exp(-16*t^2))
  endTime: 12
probes: [[2, 0], [2, 0.45]]
output: {colorLimit: 0.035}
