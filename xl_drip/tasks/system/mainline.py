"""A system's main line: laid out for its blocks, and sized where the design leaves that open."""

import numpy as np

from xl_drip.design.declared import KeyName
from xl_drip.design.design import Design
from xl_drip.errors import InputError, Problem
from xl_drip.layout.dripline import Dripline
from xl_drip.layout.mainline import Legs, Offtake, from_the_pump, node_numbers
from xl_drip.results.worksheet import Worksheet
from xl_drip.sizing.mainline import MainLine, YearlyCosts
from xl_drip.sizing.pipes import pipes_on_offer
from xl_drip.tasks.system.blocks import DesignedBlock

ECONOMICS: tuple[KeyName, ...] = ("interest", "life", "energy_price", "pump_efficiency", "motor_efficiency")


def main_line(
    design: Design, worksheet: Worksheet, blocks: list[DesignedBlock], mean_flow: float, free_head: float
) -> MainLine:
    sections = from_the_pump(design.mainline or (), design.words)
    nodes = node_numbers(sections, ((block.name, block.node) for block in blocks))
    legs = Legs(
        sections, [Offtake(node, block.station or 0, block.flow) for node, block in zip(nodes, blocks, strict=True)]
    )
    for block in blocks if sections else ():
        block.node = block.node or sections[-1].end
    inlet = np.array([block.result.si["inlet_pressure"] for block in blocks])
    pipes = pipes_on_offer(design, "mainline_pipes")
    main = MainLine(legs, inlet, pipes, design.max_velocity, Dripline.of(design))
    if len(main.unsized):
        lacking = [key for key in ECONOMICS if design.value(key) is None]
        if pipes is None or pipes.by_weight:
            lacking.append("pipe_price" if pipes else "mainline_pipes")
        if lacking or pipes is None:
            why = "is missing, and sizing the main line needs it. Type it, or give every section its id."
            raise InputError(Problem(key, why) for key in lacking)
        main.size(pipes, YearlyCosts(worksheet["crf"], worksheet["water_power_cost"] * mean_flow), free_head)
    return main
