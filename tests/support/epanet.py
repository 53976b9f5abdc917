"""EPANET, as an independent solver."""

import re
import warnings
from contextlib import contextmanager

from epanet import toolkit


@contextmanager
def opened(path):
    project = toolkit.createproject()
    toolkit.open(project, str(path), str(path.with_suffix(".rpt")), "")
    try:
        yield project
    finally:
        toolkit.close(project)
        toolkit.deleteproject(project)


def emitters(path):
    """Each emitter's flow, pressure and coordinates in the file's units, by its name."""
    with opened(path) as project, warnings.catch_warnings():
        warnings.simplefilter("error")
        toolkit.solveH(project)
        nodes = {toolkit.getnodeid(project, i + 1): i + 1 for i in range(toolkit.getcount(project, toolkit.NODECOUNT))}
        return {
            name: (
                *(toolkit.getnodevalue(project, i, what) for what in (toolkit.DEMAND, toolkit.PRESSURE)),
                toolkit.getcoord(project, i),
            )
            for name, i in nodes.items()
            if re.fullmatch(r"R\d+[DU]\d+", name)
        }


def demand(path):
    """All that the network draws from its reservoirs, in the file's units."""
    with opened(path) as project, warnings.catch_warnings():
        warnings.simplefilter("error")
        toolkit.solveH(project)
        nodes = range(1, toolkit.getcount(project, toolkit.NODECOUNT) + 1)
        reservoirs = [i for i in nodes if toolkit.getnodetype(project, i) == toolkit.RESERVOIR]
        return -sum(toolkit.getnodevalue(project, i, toolkit.DEMAND) for i in reservoirs)
