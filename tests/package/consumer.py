"""Uses the installed package on the backend named, and prints results with every digit."""

import sys

import twinstream as tw

backend = sys.argv[1]
rng = tw.Streams(seed=1, backend=backend)
assert rng.backend.startswith(backend)
test = tw.fisher_test([[8, 2, 4], [1, 5, 3]], 10**5, rng)
assert abs(test.p_value - test.exact_p_value) < 4 * test.std_error
points = rng.uniform(0, 100, (300, 2))
values = tw.Matern(shape=0.5, range=20, nugget=0.1).sample(points, streams=rng)
model = tw.fit(points, values, shape=0.5, backend=backend)
assert model.converged and 10 < model.range < 40
print(test.p_value, model.loglik, model.range, model.predict([50, 50]).mean.item())
