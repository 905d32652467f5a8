# A loudspeaker in the wall of a hall with a pillar, in metres and seconds.
domain:
  shape: box
  min: [0, 0]
  max: [12, 8]
  boundary: neumann
  xmin: { type: neumann, value: "exp(-4*(y - 3)^2) * sin(2*pi*250*t) * exp(-((t - 0.01)/0.003)^2)" }
bodies:
  - { shape: box, min: [4.5, 3], max: [6, 5], cornerRadius: 0.4, boundary: neumann }
grid: { spacing: 0.05, order: 4 }
wave: { speed: 343, density: 1.2, endTime: 0.036 }
probes: [[3, 6], [8, 4]]
output: { files: [png, csv, vtk, npy] }
