"""An independent reference: march from the far end, emitter by emitter. Designs are in SI: mm, m, L/h and kPa."""

import math

from fluids.friction import Clamond
from scipy.optimize import brentq

G = 9.80665


def friction_factor(d, reynolds, bore):
    def turbulent(at):
        law = d.get("friction", "fanning")
        if law == "colebrook":
            return Clamond(at, d["roughness"] / 1000 / bore)
        return 0.316 * at**-0.25 if law == "blasius" else 0.0056 + 0.5 * at**-0.32

    if reynolds <= 2000:
        return 64 / reynolds
    return turbulent(reynolds) if reynolds >= 2200 else 0.032 + (turbulent(2200) - 0.032) * (reynolds - 2000) / 200


def loss(d, flow, length, bore, k=0.0):
    """kPa lost by a flow of either sign."""
    bore, volume = bore / 1000, abs(flow) / 3.6e6
    speed = volume / (math.pi / 4 * bore**2)
    if not speed:
        return 0.0
    if d.get("friction") == "hazen_williams":
        head = 10.67 * length * (volume / d["hw_c"]) ** 1.852 / bore**4.8704
    else:
        head = friction_factor(d, speed * bore / d["viscosity"], bore) * length / bore * speed**2 / (2 * G)
    return math.copysign((head + k * speed**2 / (2 * G)) * d["density"] * G / 1000, flow)


def discharge(d, pressure):
    knee = d.get("compensation_pressure", 0)
    flow = d["nominal_flow"] * d.get("tdr", 1) * (max(pressure, knee, 0) / d["nominal_pressure"]) ** d["exponent"]
    return flow * math.sqrt(max(pressure, 0) / knee) if knee and pressure < knee else flow


def march(d, end_pressure, emitters=None, slope=None, end_flow=0.0, emit=discharge):
    """The inlet's pressure and flow, and each emitter's pressure and flow from the inlet on."""
    emitters = emitters or round(d["length"] / d["spacing"])
    fall = (d.get("slope", 0) if slope is None else slope) / 100 * d["density"] * G / 1000
    pressure, carried, pressures, flows = end_pressure, end_flow, [], []
    for number in range(emitters, 0, -1):
        pressures.insert(0, pressure)
        flows.insert(0, emit(d, pressure, carried) if emit is not discharge else discharge(d, pressure))
        carried += flows[0]
        run = d.get("first_emitter", d["spacing"]) if number == 1 else d["spacing"]
        length = run * (1 + d.get("extra_length", 0) / 100) + d.get("barb_length", 0)
        k = d.get("kd", 0) + (d.get("connector_k", 0) if number == 1 else 0)
        bore = d["bore_at"](number) if "bore_at" in d else d["hose_id"]
        pressure += loss(d, carried, length, bore, k) - (d["fall_at"](number) if "fall_at" in d else fall * run)
    return pressure, carried, pressures, flows


def from_inlet(d, inlet_pressure, **hose):
    end = brentq(lambda end: march(d, end, **hose)[0] - inlet_pressure, 1e-6, 2 * inlet_pressure + 100, xtol=1e-11)
    return march(d, end, **hose)


def march_block(d, last_row_pressure):
    """A march up the manifold, with a march along each hose inside it: the inlet's pressure, and every flow."""
    bores = [bore for rows, bore in d["manifold"] for _ in range(rows)]
    pressure, carried, flows = last_row_pressure, 0.0, []
    for row in reversed(range(len(bores))):
        length, uphill = d["row_lengths"][row] if "row_lengths" in d else d["length"], d.get("uphill_length", 0)
        for side, sign in ((length - uphill, 1), (uphill, -1)):
            if emitters := round(side / d["spacing"]):
                _, inflow, _, hose_flows = from_inlet(d, pressure, emitters=emitters, slope=sign * d.get("slope", 0))
                carried, flows = carried + inflow, flows + hose_flows
        run = d.get("first_row", d["row_spacing"]) if row == 0 else d["row_spacing"]
        pressure += loss(d, carried, run, bores[row]) - d.get("manifold_slope", 0) / 100 * run * d["density"] * G / 1000
    return pressure, flows
