# A pulse passes four bodies, soft and hard, and leaves through open sides.
domain: { shape: box, min: [-2, -1.25], max: [2, 1.25], boundary: absorbing }
bodies:
  - { shape: circle, center: [-0.45, 0.5], radius: 0.25, boundary: dirichlet }
  - { shape: ellipse, center: [-0.3, -0.5], radii: [0.38, 0.2], angle: 35, boundary: neumann }
  - shape: curve
    x: "0.75 + (0.32 + 0.05*cos(3*s))*cos(s)"
    y: "0.45 + (0.32 + 0.05*cos(3*s))*sin(s)"
    boundary: neumann
  - { shape: polygon, points: [[0.5, -0.85], [1.2, -0.7], [0.75, -0.2]], cornerRadius: 0.1, boundary: dirichlet }
grid: { spacing: 0.01, order: 4 }
wave:
  pointSources:
    - { at: [-1.3, 0], wavelet: { type: ricker, frequency: 3.5 } }
  endTime: 3
probes: [[0.15, 0], [1.2, 0]]
output: { files: [png, gif, csv], snapshots: 40, width: 720 }
