domain: { shape: circle, center: [0, 0], radius: 1, boundary: neumann }
grid: { spacing: 0.05 }
wave: { initial: { u: "exp(-8*((x + 0.3)^2 + y^2))" }, endTime: 1 }
probes: [[0.5, 0.3]]
