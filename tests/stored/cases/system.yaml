domain: { shape: box, min: [-1, -1], max: [1, 1], boundary: dirichlet }
grid: { spacing: 0.125, order: 5 }
system:
  equations: { Ez: Hy_x - Hx_y, Hx: -Ez_y, Hy: Ez_x }
  initial: { Ez: "exp(-20*(x^2 + y^2))" }
  adaptive: 1.0e-8
  endTime: 1
probes: [[0.6, 0.3]]
