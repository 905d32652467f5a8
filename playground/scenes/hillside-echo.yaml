# A shot echoes off a hillside and a cave.
domain:
  shape: box
  min: [0, -2.2]
  max: [5, 0.8]
  boundary: absorbing
  ymax: dirichlet
  topography:
    ymax: 0.2*tanh(x - 2.5) + 0.4*exp(-3*(x - 3.3)^2) - 0.15*exp(-4*(x - 1.6)^2)
bodies:
  - shape: ellipse
    center: [3.5, -1.3]
    radii: [0.42, 0.22]
    angle: 15
    boundary: dirichlet
grid: {spacing: 0.0125}
wave:
  speed: 2
  pointSources:
    - at: [2.1, -0.9]
      wavelet: {type: ricker, frequency: 6}
  endTime: 2.2
probes: [[1.2, -0.5], [3.3, 0.3]]
