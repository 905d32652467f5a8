# A click creeps along a round wall.
domain:
  shape: circle
  center: [0, 0]
  radius: 1
  boundary: neumann
grid: {spacing: 0.006}
wave:
  pointSources:
    - at: [-0.93, 0]
      wavelet: {type: ricker, frequency: 7}
  endTime: 7
probes: [[0.95, 0], [0.3, 0]]
