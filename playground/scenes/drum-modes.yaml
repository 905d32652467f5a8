# The tones of a drum with a clamped spot.
domain:
  shape: ellipse
  center: [0, 0]
  radii: [1.4, 1]
  boundary: dirichlet
bodies:
  - shape: circle
    center: [0.4, 0.15]
    radius: 0.22
    boundary: dirichlet
grid: {spacing: 0.035}
modes: {count: 8, tolerance: 1.0e-5}
probes: [[-0.6, 0.3]]
