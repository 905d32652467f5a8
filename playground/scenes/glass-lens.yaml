# Glass of index 1.5 focuses light.
# Here u stands for Ez.
domain:
  shape: box
  min: [-2, -1.25]
  max: [2, 1.25]
  boundary: absorbing
bodies:
  - shape: ellipse
    center: [-0.45, 0]
    radii: [0.4, 0.85]
    material: {speed: 1/1.5}
grid: {spacing: 0.0105}
wave:
  initial:
    u: exp(-18*(x + 1.55)^2 - (y/0.8)^8)*sin(30*x)
    ut: exp(-18*(x + 1.55)^2 - (y/0.8)^8)*(36*(x + 1.55)*sin(30*x) - 30*cos(30*x))
  endTime: 4.4
probes: [[0.6, 0]]
