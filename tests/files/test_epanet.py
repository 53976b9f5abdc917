import pytest

from tests.support import epanet
from tests.support.designs import case, example
from xl_drip import solve
from xl_drip.files.epanet import write_epanet

CASES = [
    *(
        (name, {})
        for name in ("blocher", "flush", "manifold", "dual-feed", "max-length", "block", "flush-block", "neh-tomato")
    ),
    ("blocher", {"friction": "hazen_williams", "kd": 0.3, "slope": -1}),
    ("blocher", {"friction": "colebrook", "sections": "200 x 0.875 | 300 x 0.625"}),
    ("block", {"uphill_rows": 10, "rows": 26, "manifold_slope": 2, "slope": 1, "connector_k": 2}),
]


@pytest.mark.parametrize(("name", "change"), CASES)
def test_epanet_solves_the_export_to_the_same_flows(tmp_path, name, change):
    result = solve(example(name, **change))
    write_epanet(result, tmp_path / "n.inp")
    result, nodes = result.block or result, epanet.emitters(tmp_path / "n.inp")
    flows = [flow * (60 if result.units == "US" else 3600) for flow, _, _ in nodes.values()]
    flows[-1] -= 60 * result.flush_flow if result.task == "flush" else 0
    ours = result.solution.flow * result.average_flow / result.solution.flow.mean()
    # EPANET has its own friction law, which differs most between laminar and turbulent flow.
    assert sum(flows) == pytest.approx(ours.sum(), rel=0.005)
    assert flows == pytest.approx(ours, rel=0.01)
    assert len({tuple(place) for _, _, place in nodes.values()}) == result.emitters


def test_what_epanet_cannot_represent_is_said_and_its_pressures_still_agree(tmp_path):
    result = solve(example("blocher", exponent=0, project="[END]\n[PIPES];x"))
    assert "cannot represent an emitter exponent" in write_epanet(result, tmp_path / "n.inp")[0]
    pressures = [pressure for _, pressure, _ in epanet.emitters(tmp_path / "n.inp").values()]
    assert pressures == pytest.approx(result.tables["downhill"]["pressure"][1:], rel=0.006)


@pytest.mark.parametrize("exponent", [None, 0.02, 0.05, 0.1, 0.2])
def test_epanet_converges_on_a_small_exponent(tmp_path, exponent):
    result = solve(case("epanet-small-exponent", **({"exponent": exponent} if exponent else {})))
    write_epanet(result, tmp_path / "n.inp")
    assert sum(flow for flow, _, _ in epanet.emitters(tmp_path / "n.inp").values()) == pytest.approx(2.25, rel=0.002)
