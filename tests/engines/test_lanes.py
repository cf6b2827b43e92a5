import numba
import numpy as np

from wfdash.engines import lanes


@numba.njit
def apply(values, out):
    for row in range(len(values)):
        a = lanes.load(values, row)
        lanes.store(out[0], row, lanes.exp(a))
        lanes.store(out[1], row, lanes.log(lanes.exp(a)))
        lanes.store(out[2], row, lanes.maximum(a, 1.0) / (2.0 - lanes.minimum(a, 0.0)) * a + 3)


def test_lanes_compute_as_numpy_does():
    values, out = lanes.empty(200), lanes.empty(3, 200)
    values[:] = np.random.default_rng(1).uniform(-1, 1, values.shape) ** 3 * 650
    apply(values, out)
    np.testing.assert_allclose(out[0], np.exp(values), rtol=1e-9)
    np.testing.assert_allclose(out[1], np.log(out[0]), rtol=0, atol=1e-10)
    np.testing.assert_allclose(out[2], np.maximum(values, 1) / (2 - np.minimum(values, 0)) * values + 3, atol=1e-9)
