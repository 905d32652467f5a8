# A conducting sphere in a clear coat; its cross-sections, from one pulse. It takes about three minutes.
domain: { shape: box, min: [-1.2, -1.2, -1.2], max: [1.2, 1.2, 1.2], boundary: { type: absorbing, cells: 24 } }
bodies:
  - { shape: sphere, center: [0, 0, 0], radius: 1, material: { index: 1.3 } }
  # The core may have a material too. Its cells are then smaller, and the run is several times as long.
  - { shape: sphere, center: [0, 0, 0], radius: 0.35, boundary: pec }
grid: { spacing: 0.1 }
maxwell:
  incident:
    direction: [0, 0, 1]
    polarization: [1, 0, 0]
    wavelet: { type: ricker, frequency: 0.3, delay: 4.2 }
  endTime: 20
  spectrum: { omega: { from: 1.5, to: 3.5, count: 11 } }
probes: [[0.7, 0, 0], [0, 0, 1.1]]
output: { slice: { y: 0 } }
