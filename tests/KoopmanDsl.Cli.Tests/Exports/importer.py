"""Runs exported FMUs in FMPy, and writes what happened to REPORT as JSON. FmuTests.cs judges it.

    importer.py controller FOLDER REPORT   FOLDER has loop.fmu, plant.fmu, and loop.c from --to c
    importer.py plant FMU REPORT           with inputs that step about their first values
"""
import ctypes
import json
import math
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
from fmpy import extract, read_model_description, simulate_fmu
from fmpy.fmi1 import FMICallException
from fmpy.fmi2 import FMU2Slave
from fmpy.validation import validate_fmu

FLAGS = ["lost_reading", "at_limit", "out_of_range", "plant_changed", "frozen_reading", "safe"]


class Unit:
    """An FMU. All of its instances share one loaded library."""

    def __init__(self, path):
        self.path, self.description = str(path), read_model_description(path)
        self.folder = extract(path, Path(path).with_suffix(""))
        self.variables = {v.name: v for v in self.description.modelVariables}
        self.inputs, self.outputs = ([v.name for v in self.variables.values() if v.causality == c] for c in ("input", "output"))
        self.sample = float(self.description.defaultExperiment.stepSize)

    def starts(self):
        return {v.name: v.start == "true" if v.type == "Boolean" else float(v.start) for v in map(self.variables.get, self.inputs)}


class Instance:
    def __init__(self, unit, time=0.0, parameters=None):
        self.unit, self.time = unit, time
        name = unit.description.coSimulation.modelIdentifier
        self.fmu = FMU2Slave(guid=unit.description.guid, unzipDirectory=unit.folder, modelIdentifier=name)
        self.fmu.instantiate()
        self.fmu.setupExperiment(startTime=time)
        self.set(parameters or {})
        self.fmu.enterInitializationMode()
        self.fmu.exitInitializationMode()

    def set(self, values):
        for name, value in values.items():
            variable = self.unit.variables[name]
            getattr(self.fmu, "set" + variable.type)([variable.valueReference], [value])

    def get(self):
        variables = map(self.unit.variables.get, self.unit.outputs)
        return [float(getattr(self.fmu, "get" + v.type)([v.valueReference])[0]) for v in variables]

    def step(self, values, samples=1):
        self.set(values)
        self.fmu.doStep(self.time, samples * self.unit.sample)
        self.time += samples * self.unit.sample
        return self.get()


class ExportedC:
    """The C export, called as the manual says that the block calls it."""

    def __init__(self, library, real):
        self.c, self.real, self.state, self.has_stepped = library, real, (ctypes.c_double * 100_000)(), False

    def step(self, pins):
        def array(values):
            return (self.real * len(values))(*values)

        def role(word):
            return [value for name, value in pins.items() if word in name.split("_")[1:] and name != "use_applied"]

        readings = array([y if valid else math.nan for y, valid in zip(role("reading"), role("valid"))])
        u = array(role("manual"))
        if pins["reset"]:
            self.c.loop_reset(self.state)
        elif pins["use_applied"] and self.has_stepped:
            self.c.loop_applied(self.state, array(role("applied")))
        self.has_stepped = not pins["manual"]
        if self.has_stepped:
            self.c.loop_step(self.state, *([array(role("setpoint"))] if role("setpoint") else []), readings, u)
        else:
            self.c.loop_record(self.state, u, readings)
        status = self.c.loop_status(self.state)
        return [*u, self.c.loop_is_certified(self.state), *(status >> bit & 1 for bit in range(len(FLAGS)))]


class Loop:
    """How a controller's pins are wired to its plant's, and a plant that starts away from its set points."""

    def __init__(self, controller, plant):
        self.controller, self.plant = controller, plant
        self.readings = [name for name in controller.inputs if name.endswith("_reading")]
        self.rest = Instance(plant).get()
        self.tracks = any("_setpoint" in name for name in controller.inputs)
        moved = Instance(plant).step({name: u + 0.05 * max(abs(u), 1) for name, u in self.commands(plant.starts().values()).items()}, 60)
        self.aims = moved if self.tracks else self.rest
        self.start = {} if self.tracks else {f"start.{name}": y + 0.05 for name, y in zip(plant.outputs, self.rest)}

    def commands(self, outputs):
        return dict(zip(self.plant.inputs[: len(self.controller.outputs) - len(FLAGS) - 1], outputs))

    def pins(self, outputs):
        pins = self.controller.starts()
        disturbances = list(self.plant.starts().values())[len(self.controller.outputs) - len(FLAGS) - 1 :]
        pins.update(zip(self.readings, [*outputs, *disturbances]))
        for reading, aim in zip(self.readings, self.aims):
            pins.update({name: aim for name in pins if name.startswith(reading.replace("_reading", "_setpoint"))})
        return pins

    def settle(self, samples, parts):
        """In several parts of a sample, both units step at once, on each other's last outputs."""
        controller, plant = Instance(self.controller), Instance(self.plant, parameters=self.start)
        run = [plant.get()]
        for _ in range(samples * parts):
            before, after = controller.get(), controller.step(self.pins(run[-1]), 1 / parts)
            run.append(plant.step(self.commands(after if parts == 1 else before), 1 / parts))
        return run[::parts]

    def troubled(self, c):
        """The pins of a run of the C on the plant, with each kind of trouble in turn."""
        plant, scans, results = Instance(self.plant, parameters=self.start), [], []
        for k in range(120):
            pins = self.pins(plant.get())
            pins.update({"manual": 40 <= k < 45, "reset": k == 90, "use_applied": 60 <= k < 70})
            pins[self.readings[0].replace("_reading", "_valid")] = not 20 <= k < 23
            pins[self.readings[0]] = -9999.0 if k == 30 else pins[self.readings[0]]
            scans.append(pins)
            results.append(c.step(pins))
            plant.step(self.commands(results[-1]))
        return scans, results


def simulated(unit, scans, parts):
    """FMPy's own simulation, from a table of inputs. At a row's very time it takes the switches of the row before."""
    types = [("time", float), *((name, bool if unit.variables[name].type == "Boolean" else float) for name in unit.inputs)]
    table = np.array([((k - early) * unit.sample, *pins.values()) for k, pins in enumerate(scans) for early in (0.5, 0)], types)
    result = simulate_fmu(unit.path, stop_time=len(scans) * unit.sample, output_interval=unit.sample / parts, input=table)
    return [[float(row[name]) for name in unit.outputs] for row in result[parts::parts]]


def uneven(unit, scans, c):
    """Steps of any length from any time, beside the C at each sample time that falls in them."""
    instance, elapsed, ours, theirs, latest = Instance(unit, time=1234.5), Fraction(0), [], [], None
    for k, pins in enumerate(scans):
        length = Fraction([7, 1, 2, 25, 10, 3, 30, 2][k % 8], 10)
        for _ in range(math.ceil(elapsed + length) - math.ceil(elapsed)):
            latest = c.step(pins)
        elapsed += length
        ours.append(instance.step(pins, float(length)))
        theirs.append(latest)
    return ours, theirs


def shared(unit, scans):
    """One instance through the scans while another is fed other things. Then the second takes over its saved state."""
    first, second, results = Instance(unit), Instance(unit), []
    for pins, other in zip(scans[:50], reversed(scans)):
        results.append(first.step(pins))
        second.step(other)
    second.fmu.setFMUState(second.fmu.deserializeFMUState(first.fmu.serializeFMUState(first.fmu.getFMUState())))
    return results + [second.step(pins) for pins in scans[50:]]


def refusals(unit):
    """How many of four mistakes give an error."""
    instance, count = Instance(unit), 0
    for mistake in (
        lambda: instance.fmu.getReal([10**6]),
        lambda: instance.set({unit.outputs[0]: 0.0}),
        lambda: instance.fmu.doStep(0.0, math.nan),
        lambda: instance.fmu.doStep(0.0, 1e300),
    ):
        try:
            mistake()
        except FMICallException:
            count += 1
    return count


def run_controller(folder):
    controller, plant = Unit(folder / "loop.fmu"), Unit(folder / "plant.fmu")
    subprocess.run(["gcc", "-std=c99", "-shared", "-fPIC", "-o", "c.so", "loop.c", "-lm"], cwd=folder, check=True)
    library = ctypes.CDLL(str(folder / "c.so"))
    real = ctypes.c_float if "const float *" in (folder / "loop.h").read_text() else ctypes.c_double
    loop = Loop(controller, plant)
    scans, expected = loop.troubled(ExportedC(library, real))
    ours, theirs = uneven(controller, scans, ExportedC(library, real))
    return {
        "problems": validate_fmu(controller.path) + validate_fmu(plant.path),
        "c": expected,
        "simulated": [simulated(controller, scans, 1), simulated(controller, scans, 4), shared(controller, scans)],
        "uneven": [ours, theirs],
        "aims": loop.aims,
        "settling": [loop.settle(400, 1), loop.settle(400, 3)],
        "refusals": refusals(controller),
    }


def run_plant(path):
    unit = Unit(path)
    instance, starts = Instance(unit), unit.starts()
    inputs = [[u + 0.03 * max(abs(u), 1) * (-1) ** (k // (5 + i)) for i, u in enumerate(starts.values())] for k in range(25)]
    return {
        "problems": validate_fmu(unit.path),
        "rest": [*starts.values(), *instance.get()],
        "inputs": inputs,
        "outputs": [instance.step(dict(zip(starts, u))) for u in inputs],
    }


if __name__ == "__main__":
    report = {"controller": run_controller, "plant": run_plant}[sys.argv[1]](Path(sys.argv[2]))
    Path(sys.argv[3]).write_text(json.dumps(report))
