domain: { shape: box, min: [-1, -1], max: [1, 1], boundary: pec }
bodies:
  - shape: circle
    center: [0.1, 0]
    radius: 0.5
    material:
      epsilon: 2
      drude: { plasmaOmega: 2, damping: 0.5 }
      lorentz: [{ strength: 0.5, omega: 6, damping: 1 }]
      atoms:
        populations: [0.6, 0.4]
        transitions: { lower: 0, upper: 1, omega: 5, damping: 0.4, coupling: 3 }
        decays: [{ from: 1, to: 0, rate: 0.3 }]
grid: { spacing: 0.06, order: 2 }
maxwell: { polarization: Ez, initial: { Ez: "exp(-30*((x - 0.1)^2 + y^2))" }, endTime: 1 }
probes: [[0.2, 0.2], [-0.6, 0]]
