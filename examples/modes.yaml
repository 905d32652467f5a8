# The ten lowest tones of an elliptical drum with a clamped spot.
domain: { shape: ellipse, center: [0, 0], radii: [1.25, 1], boundary: dirichlet }
bodies:
  - { shape: circle, center: [0.35, 0.1], radius: 0.15, boundary: dirichlet }
grid: { spacing: 0.03 }
modes: { count: 10 }
probes: [[-0.6, 0.3]]
