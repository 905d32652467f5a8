# A gold nanowire's spectrum across its plasmon, from one pulse.
domain: { shape: box, min: [-90, -90], max: [90, 90], boundary: { type: absorbing, cells: 40 } }
bodies:
  - shape: circle
    center: [0, 0]
    radius: 50
    # Within 4% of Johnson and Christy's measurements from 450 to 700 nm. To use their table itself, give
    # the material just a key "file", which names its record from refractiveindex.info.
    material:
      epsilon: 1
      drude: { plasmaOmega: 1.311e+16, damping: 6.51e+13 }
      lorentz:
        - { strength: 1.117, omega: 4.158e+15, damping: 1.019e+15 }
        - { strength: 3.364, omega: 5.682e+15, damping: 2.409e+14 }
grid: { spacing: 6 }
maxwell:
  units: nm
  polarization: Hz
  incident: { direction: [1, 0] }
  endTime: 4.0e-14
  spectrum: { wavelength: { from: 450, to: 700, count: 51 } }
probes: [[0, 55]]
output: { probeEvery: 10 }
