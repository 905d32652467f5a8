"""Meep on the glass rod of scenes.mjs. Prints JSON. Usage: rod.py RESOLUTION, a multiple of 5

A pulse is transformed at the probes, and divided by the same from an empty cell, whose run is not timed.
"""
import json
import sys
import time

import meep
import numpy

OMEGA = 6
PROBES = [(0.9, 0), (0, 0.8), (-0.8, 0.3), (0.6, -0.6)]


def transform(bodies, places, cell):
    frequency = OMEGA / (2 * numpy.pi)
    pulse = meep.GaussianSource(frequency, fwidth=frequency, is_integrated=True)
    simulation = meep.Simulation(
        resolution=int(sys.argv[1]),
        cell_size=cell,
        geometry=bodies,
        boundary_layers=[meep.PML(0.5, direction=meep.ALL if cell.y else meep.X)],
        sources=[meep.Source(pulse, meep.Ez, center=meep.Vector3(-1), size=meep.Vector3(y=cell.y))],
        k_point=False if cell.y else meep.Vector3(),
    )
    sums = numpy.zeros(len(places), complex)

    def add(running):
        values = [running.get_field_point(meep.Ez, meep.Vector3(*place)) for place in places]
        sums[:] += numpy.exp(1j * OMEGA * running.meep_time()) * numpy.array(values)

    simulation.run(meep.at_every(0.1, add), until_after_sources=12)
    return sums


meep.verbosity(0)
(incident,) = transform([], [(0, 0)], meep.Vector3(3.2))
started = time.perf_counter()
totals = transform([meep.Cylinder(0.5, material=meep.Medium(epsilon=2.25))], PROBES, meep.Vector3(3.2, 3.2)) / incident
print(json.dumps({"seconds": time.perf_counter() - started, "values": [[total.real, total.imag] for total in totals]}))
