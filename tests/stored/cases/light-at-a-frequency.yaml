domain: { shape: box, min: [-400, 0], max: [400, 100], boundary: absorbing, ymin: periodic, ymax: periodic }
bodies:
  - { shape: box, min: [-100, 0], max: [100, 100], material: { index: [1.5, 0.1] } }
grid: { spacing: 20 }
maxwell: { units: nm, polarization: Hz, wavelength: 700, incident: { direction: [1, 0] }, tolerance: 1.0e-6 }
probes: [[300, 50]]
