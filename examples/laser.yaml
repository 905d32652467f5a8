# A pumped disk of four-level atoms starts to lase in a whispering-gallery mode.
domain: { shape: box, min: [-0.9, -0.9], max: [0.9, 0.9], boundary: { type: absorbing, cells: 30 } }
bodies:
  - shape: circle
    center: [0, 0]
    radius: 0.5
    material:
      epsilon: 9
      atoms:
        populations: [0.6, 0, 0.4, 0]
        transitions: { lower: 1, upper: 2, omega: 4.15, damping: 0.4, coupling: 3 }
        decays:
          - { from: 0, to: 3, rate: 0.03 } # the pump
          - { from: 3, to: 2, rate: 1 }
          - { from: 2, to: 1, rate: 0.04 }
          - { from: 1, to: 0, rate: 1 }
grid: { spacing: 0.025 }
maxwell:
  polarization: Ez
  dipoles: # a faint seed
    - { at: [0.24, 0], amplitude: 1.0e-3, wavelet: { type: gaussian, omega: 4, width: 1 } }
  endTime: 300
  resonances: { omega: [3, 5], after: 240 }
probes: [[-0.4, 0], [0, 0.7]]
output: { probeEvery: 4 }
