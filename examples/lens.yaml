# A slow patch in the medium focuses a plane pulse, in a channel that repeats in y.
domain:
  shape: box
  min: [-1.5, -1]
  max: [1.5, 1]
  boundary: { xmin: absorbing, xmax: absorbing, ymin: periodic, ymax: periodic }
grid: { spacing: 0.01, order: 4 }
wave:
  speed: "1 - 0.35*exp(-20*((x + 0.2)^2 + y^2)^2)"
  initial:
    u: "exp(-150*(x + 1.2)^2)"
    ut: "300*(x + 1.2)*exp(-150*(x + 1.2)^2)"
  endTime: 2.1
probes: [[0.5, 0]]
