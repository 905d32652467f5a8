domain: { shape: box, min: [0, 0, 0], max: [1, 0.8, 0.7], boundary: dirichlet, zmax: neumann }
grid: { spacing: 0.1 }
modes: { count: 2, near: 5, speed: 1 }
probes: [[0.3, 0.4, 0.5]]
