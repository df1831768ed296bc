import math

import pytest

from cachelaws import expiry

N = 10**12
L = math.log(N)


@pytest.mark.parametrize(
    ("scenario", "rho", "delay", "interference", "server", "throughput"),
    [
        ("path", 0, 1e6, 1e-12, 1e-12, 1e-12),
        ("path", 1e-7, 1e6, 1e-12, 1e-12, 1e-12),
        ("path", 1e-4, 1e4, 1e-10, 1e-8, 1e-10),
        ("ring", 1e-13, 1e6, 1e-12, 1e-12, 1e-12),
        ("ring", 1e-8, 1e4, 1e-10, 1e-8, 1e-10),
        ("scattered", 1e-8, (N / L) ** 0.5, (N * L) ** -0.5, 1e-12, 1e-12),
        ("scattered", 1e-4, 1e4 / L, 1e-4, 1e-8 * L, 1e-8 * L),
        ("scattered", 0.5, 1, 1 / L, 1 / L, 1 / L),
    ],
)
def test_every_branch(scenario, rho, delay, interference, server, throughput):
    laws = (expiry.delay_law, expiry.interference_law, expiry.server_law, expiry.throughput_law)
    assert [law(N, rho, scenario) for law in laws] == pytest.approx(
        [delay, interference, server, throughput], rel=1e-12, abs=0
    )


@pytest.mark.parametrize("n", [10**4, 10**10])
@pytest.mark.parametrize("rho", [0, 1e-9, 1e-7, 1e-5, 1e-3, 0.05, 0.5])
def test_exact_values_stay_within_a_constant_of_the_laws(n, rho):
    radius = math.isqrt(n)
    exact = {
        search: (expiry.mean_hops(radius, rho, search), expiry.server_load(radius, rho, search))
        for search in ("path", "ring")
    }
    exact["scattered"] = expiry.scattered_hops(n, rho), expiry.scattered_server_load(n, rho)
    for scenario, (hops, load) in exact.items():
        assert 0.3 < hops / expiry.delay_law(n, rho, scenario) < 1.5
        assert 0.2 < load * expiry.server_law(n, rho, scenario) < 5
