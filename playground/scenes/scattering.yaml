# A plane pulse meets three bodies.
domain:
  shape: box
  min: [-2, -1.25]
  max: [2, 1.25]
  boundary: absorbing
bodies:
  - shape: circle
    center: [-0.6, 0.42]
    radius: 0.27
    boundary: neumann
  - shape: ellipse
    center: [-0.2, -0.5]
    radii: [0.38, 0.2]
    angle: 35
    boundary: neumann
  - shape: circle
    center: [0.75, 0.25]
    radius: 0.2
    boundary: neumann
grid: {spacing: 0.0083, order: 4}
wave:
  initial:
    u: exp(-30*(x + 1.5)^2 - y^12)*sin(32*x)
    ut: exp(-30*(x + 1.5)^2 - y^12)*(60*(x + 1.5)*sin(32*x) - 32*cos(32*x))
  endTime: 4.5
probes: [[1.4, -0.3]]
