domain: { shape: box, min: [-1, -1], max: [1, 1], boundary: { xmin: periodic, xmax: periodic, ymin: dirichlet, ymax: neumann } }
grid: { spacing: 0.125, order: 5 }
wave: { method: hermite, initial: { u: "exp(-20*(x^2 + y^2))" }, endTime: 1.5 }
probes: [[0.2, 0.1], [-0.5, 0.8]]
