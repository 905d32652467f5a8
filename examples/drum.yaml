# A tap at one focus of an elliptical drum gathers at the other.
domain: { shape: ellipse, center: [0, 0], radii: [1.25, 1], boundary: dirichlet }
grid: { spacing: 0.0125, order: 6 }
wave:
  initial: { u: "exp(-120*((x + 0.75)^2 + y^2))" }
  endTime: 2.4
probes: [[0.75, 0]]
output: { energy: true }
