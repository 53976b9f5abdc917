import numpy as np
import pytest
from fluids.friction import Clamond
from iapws import IAPWS95

from xl_drip.hydraulics.friction import LAWS, Friction, barb_coefficient, colebrook, pipe_loss
from xl_drip.hydraulics.uniformity import low_quarter_uniformity
from xl_drip.hydraulics.water import water_at


@pytest.mark.parametrize("celsius", [1, 4, 10, 20, 35, 50, 70])
def test_water_follows_iapws(celsius):
    reference, water = IAPWS95(T=celsius + 273.15, P=0.101325), water_at(celsius)
    assert (water.density, water.viscosity) == pytest.approx((reference.rho, reference.nu), rel=0.005)


@pytest.mark.parametrize("roughness", [0, 1e-5, 1e-3, 0.03])
def test_colebrook_agrees_with_fluids(roughness):
    reynolds = np.geomspace(2200, 1e8, 30)
    assert colebrook(reynolds, roughness) == pytest.approx([Clamond(each, roughness) for each in reynolds], rel=1e-8)


@pytest.mark.parametrize("law", LAWS)
def test_loss_rises_without_a_jump_through_the_transition(law):
    flow = np.linspace(1500, 3000, 3001) * np.pi / 4 * 0.016 * 1e-6
    loss = pipe_loss(flow, 1.0, 0.016, Friction(law, 140, 1e-5), water_at(20))
    assert 0 < np.diff(np.log(loss)).min() <= np.diff(np.log(loss)).max() < 0.003


def test_bagarello():
    assert barb_coefficient(1.25, 1) == pytest.approx(1.68 * 0.25**1.29)


@pytest.mark.parametrize(
    ("flows", "expected"),
    [([4, 1, 3, 2], 1 / 2.5), ([1, 2, 3, 4, 5, 6], (1 + 0.5 * 2) / 1.5 / 3.5), ([5], 1), ([0, 2, 2, 4], 0)],
)
def test_low_quarter_counts_the_boundary_emitter_by_its_fraction(flows, expected):
    assert low_quarter_uniformity(np.array(flows, float)) == pytest.approx(expected)
