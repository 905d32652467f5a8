# Hand-built components: a wavy wall and a cylinder over a Cartesian background.
components:
  - {
      name: background,
      shape: box,
      min: [-1, -0.2],
      max: [1, 1.4],
      cells: [120, 96],
      xmin: periodic,
      xmax: periodic,
      ymax: dirichlet,
    }
  - name: floor
    shape: mapping
    # Straight lines along the normals of y = 0.06 cos(pi x).
    x: "2*r - 1 + 0.15*s*0.06*pi*sin(pi*(2*r - 1))/hypot(1, 0.06*pi*sin(pi*(2*r - 1)))"
    y: "0.06*cos(pi*(2*r - 1)) + 0.15*s/hypot(1, 0.06*pi*sin(pi*(2*r - 1)))"
    cells: [120, 9]
    rmin: periodic
    rmax: periodic
    smin: neumann
  - { name: cylinder, shape: annulus, center: [0.3, 0.7], radii: [0.2, 0.33], cells: [96, 10], inner: dirichlet }
grid: { order: 4 }
wave:
  initial: { u: "exp(-100*((x + 0.4)^2 + (y - 0.6)^2))" }
  endTime: 1
probes: [[0, 0.1]]
