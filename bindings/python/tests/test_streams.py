"""Seeds, moves, state files, pickles and the BitGenerator."""

import copy
import hashlib
import pickle
import struct

import numpy as np
import pytest
from scipy import stats

import twinstream as tw
from twinstream.testing import assert_same_bits


def test_the_clrng_paper_s_streams(backend):
    rng = tw.Streams([12345] * 6, 4, backend=backend)
    assert rng.to_matrix()[:, 0].tolist() == [12345, 336690377, 502033783, 739421137]
    again = tw.Streams.from_matrix(rng.to_matrix(), backend=backend)
    assert_same_bits(again.random(9), rng.random(9))
    assert_same_bits(again.spawn(1)[0].to_matrix(), rng.spawn(1)[0].to_matrix())


def test_r_s_seed_is_taken_as_r_shows_it():
    # set.seed(1, kind = "L'Ecuyer-CMRG"); .Random.seed; runif(1)
    shown = [10407, 1280795612, -169270483, -442010614, -603558397, -222347416, 1489374793]
    for seed in shown, 1:
        assert tw.Streams(seed, 1, "mrg32k3a").random() == pytest.approx(0.6775328, abs=1e-7)


def test_moves(command, backend):
    rng = tw.Streams(5, 1, backend=backend)
    words = rng.bits(40)
    rng.advance(-5)
    assert rng.bits() == words[35]
    rng.rewind()
    rng.jump(3, 3)
    assert rng.bits() == words[24]
    rng.seek_substream(1)
    rng.next_substream()
    first = rng.bits()
    rng.rewind_substream()
    assert rng.bits() == first
    rng.rewind()
    rng.jump(2, 72)
    assert rng.bits() == first


def test_spawned_streams_never_overlap(backend):
    rng = tw.Streams(1, 4, backend=backend)
    children = rng.spawn(2)
    family = [rng, *children, *children[0].spawn(1), *rng.spawn(1, count=2)]
    assert_same_bits(np.vstack([s.to_matrix() for s in family]), tw.Streams(1, 18).to_matrix())
    with pytest.raises(ValueError, match="cannot spawn"):
        copy.deepcopy(children[0]).spawn(1)


def test_state_files_pass_to_and_from_the_command(command, backend, tmp_path):
    rng = tw.Streams(2, 6, "philox", backend)
    rng.normal(size=7)
    rng.save(tmp_path / "s")
    assert_same_bits(command.array("sample uniform --size 9 --state s"), rng.random(9))
    assert_same_bits(tw.Streams.load("s", backend).random(9), rng.random(9))
    (tmp_path / "s").write_bytes((tmp_path / "s").read_bytes()[:-1])
    with pytest.raises(ValueError, match="cut short"):
        tw.Streams.load("s")
    with pytest.raises(FileNotFoundError):
        tw.Streams.load("absent")
    with pytest.raises(OSError, match="cannot write"):
        rng.save("absent/s")


def test_copies_go_on_from_the_same_place(backend):
    rng = tw.Streams(3, 4, backend=backend)
    rng.seek_substream(2)
    rng.random(6)
    rng.spawn(1)
    twins = [pickle.loads(pickle.dumps(rng)), copy.copy(rng), rng.copy("cpu")]
    twins.append(pickle.loads(pickle.dumps(twins[0])))

    def sequel(s):
        first = s.random(5)
        s.rewind_substream()
        return np.concatenate([first, s.random(5), s.spawn(1)[0].random(5)])

    expected = sequel(rng)
    for twin in twins:
        assert_same_bits(sequel(twin), expected)


def test_a_pickle_from_a_missing_device_can_be_moved():
    rng, moved = tw.Streams(count=2), tw.Streams.__new__(tw.Streams)
    moved.__setstate__({**rng.__getstate__(), "backend": "opencl:no such device"})
    with pytest.raises(tw.BackendError):
        moved.random()
    with pytest.raises(tw.BackendError):
        moved.copy()
    assert moved.copy("cpu").random() == rng.random()


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # NumPy 2, of NumPy 1's arrays
def test_pickles_of_version_1_still_open(root):
    saved = pickle.loads((root / "tests/data/version-1.pickle").read_bytes())
    assert_same_bits(saved["streams"].random(3), tw.Streams(7, 2).random(7)[4:])
    assert saved["bits"].random_raw() == tw.BitGenerator(7).random_raw(4)[3]
    model = saved["fit"]
    again = tw.fit(model.points, model.values, model.covariates, shape=0.5)
    assert (model.loglik, model.range, model.matern) == (again.loglik, again.range, saved["matern"])
    assert_same_bits(model.predict([[1, 2]], [0.5]).mean, again.predict([[1, 2]], [0.5]).mean)
    assert saved["grid"] == tw.Grid((2, 3), 0.5, (1, 2))
    with pytest.raises(ValueError, match="later twinstream"):
        tw.Streams.__new__(tw.Streams).__setstate__({"version": 2})


@pytest.mark.parametrize(
    ("error", "words", "options"),
    [
        (ValueError, "seed is -1", {"seed": -1}),
        (ValueError, "seed is 1.5", {"seed": 1.5}),
        (ValueError, "seed has 2 values", {"seed": [1, 2.5]}),
        (ValueError, "the seed is 0,0,0", {"seed": [0] * 6}),
        (TypeError, "seed must be", {"seed": "1"}),
        (ValueError, "count is 0", {"count": 0}),
        (ValueError, "generator is 'pcg'", {"generator": "pcg"}),
        (ValueError, "backend is 'gpu'", {"backend": "gpu"}),
        (TypeError, "backend must be", {"backend": 0}),
        (ValueError, "threads is 0", {"threads": 0}),
        (tw.BackendError, "OpenCL", {"backend": "opencl:no such device"}),
    ],
)
def test_bad_streams(error, words, options):
    with pytest.raises(error, match=words):
        tw.Streams(**options)


@pytest.mark.parametrize("generator", tw.GENERATORS)
def test_bit_generator_words_are_full_and_uniform(generator):
    bits = tw.BitGenerator(1, generator)
    raw = bits.random_raw(40000)
    assert_same_bits(
        raw.view(np.int64), tw.Streams(1, 64, generator).integers(-(2**63), 2**63, 40000)
    )
    halves = np.random.Generator(bits).integers(2**32, size=40000, dtype=np.uint32)
    for words in raw, halves:
        ones = np.unpackbits(words.view(np.uint8)).reshape(40000, -1).sum(axis=0)
        assert stats.chi2.sf((((ones - 20000.0) / 100) ** 2).sum(), len(ones)) > 1e-4
    assert stats.kstest(np.random.Generator(bits).random(40000), "uniform").pvalue > 1e-4


def test_scipy_runs_on_the_bit_generator():
    rng = np.random.Generator(tw.BitGenerator(seed=1))
    z = stats.norm.rvs(3, 2, size=5000, random_state=rng)
    assert stats.kstest(z, stats.norm(3, 2).cdf).pvalue > 1e-4
    found = stats.bootstrap((z,), np.mean, n_resamples=500, method="basic", random_state=rng)
    assert found.standard_error == pytest.approx(2 / 5000**0.5, rel=0.15)
    assert stats.qmc.Sobol(2, seed=rng).random(4).shape == (4, 2)


def test_bit_generator_state():
    bits = tw.BitGenerator(2)
    rng = np.random.Generator(bits)
    rng.random(3, np.float32)
    state, twin = bits.state, pickle.loads(pickle.dumps(bits))
    expected = rng.random(3000, np.float32)
    assert_same_bits(np.random.Generator(twin).random(3000, np.float32), expected)
    bits.state = state
    assert_same_bits(rng.random(3000, np.float32), expected)
    bits.__init__(2)
    assert rng.random() == np.random.Generator(tw.BitGenerator(2)).random()
    assert len({int(b.random_raw()) for b in (bits, *bits.spawn(2), *bits.spawn(1))}) == 4


def test_a_random_state_on_the_bit_generator_can_be_copied():
    """scikit-learn clones and pickles its estimators' random_state."""
    original = np.random.RandomState(tw.BitGenerator(1, "philox"))
    original.normal(size=3)
    twins = copy.deepcopy(original), pickle.loads(pickle.dumps(original))
    expected = original.normal(size=2000).tolist()
    assert [twin.normal(size=2000).tolist() for twin in twins] == [expected, expected]


@pytest.mark.unix  # Windows would fill the hole with zeros
def test_a_huge_damaged_state_file_is_refused_by_its_header(tmp_path):
    tw.Streams(1, 2).save(tmp_path / "state")
    with (tmp_path / "state").open("r+b") as file:
        file.truncate(2**40)  # a hole, which no machine could read into memory
    with pytest.raises(ValueError, match="too long"):
        tw.Streams.load(tmp_path / "state")


def hashed(text, generator):
    """The manual's definition, with hashlib's SHA-256."""
    words = struct.unpack(">8I", hashlib.sha256(text.encode()).digest())
    ranges = {
        "mrg31k3p": [(1, 2**31 - 1)] * 3 + [(1, 2**31 - 21069)] * 3,
        "mrg32k3a": [(1, 4294967087)] * 3 + [(1, 4294944443)] * 3,
        "philox": [(0, 2**32)] * 2,
        "lfsr113": [(least, 2**32) for least in (2, 8, 16, 128)],
    }[generator]
    seed = [low + word % (end - low) for word, (low, end) in zip(words, ranges, strict=False)]
    return tuple(seed + [0] * (6 - len(seed)))


@pytest.mark.parametrize("generator", ["mrg31k3p", "mrg32k3a", "philox", "lfsr113"])
def test_split_hashes_the_parent_s_start_and_the_key(generator, backend):
    parent = tw.Streams(5, 4, generator, backend).spawn(2)[1]
    start = ",".join(map(str, parent.to_matrix()[0, 6:]))
    parent.random(9)
    parent.next_substream()
    # The lengths cross two ends of SHA-256's blocks.
    for key in [3, -1, "é", *("k" * length for length in range(130))]:
        assert parent.split(key).seed == hashed(f"{start}/{key}", generator)
    assert tw.Streams([3, 2**70], 2, generator).seed == hashed(f"3,{2**70}", generator)
    assert tw.Streams(2**127, 2, generator).seed == hashed(str(2**127), generator)


def test_the_command_splits_alike(command):
    grandchild = pickle.loads(pickle.dumps(tw.Streams(5).split(3))).split("chain")
    printed = command.array("sample uniform --seed 5 --split 3,chain --size 3")
    assert np.ravel(printed).tolist() == grandchild.random(3).tolist()


def test_a_random_seed_can_be_repeated():
    first, second = tw.Streams("random", 2), tw.Streams("random", 2)
    assert first.seed != second.seed
    assert_same_bits(first.random(5), tw.Streams(first.seed, 2).random(5))


@pytest.mark.parametrize("generator", ["mrg31k3p", "mrg32k3a", "philox", "lfsr113"])
def test_loaded_and_imported_siblings_have_their_own_children(generator, tmp_path):
    def loaded(streams):
        streams.save(tmp_path / "state")
        return tw.Streams.load(tmp_path / "state")

    def imported(streams):
        return tw.Streams.from_matrix(streams.to_matrix(), generator)

    for restore in loaded, imported:
        parent = tw.Streams(5, 1, generator)
        family = [parent, *parent.spawn(3)]
        for sibling in map(restore, family[1:]):
            family += sibling.spawn(2)
            family += loaded(family[-2]).spawn(1) + loaded(sibling).spawn(1)
        family += parent.spawn(2)
        assert len({streams.random() for streams in family}) == len(family) == 18
    # The first set of a seed goes on as if it had never been saved.
    assert loaded(parent).spawn(1)[0].random() == parent.spawn(1)[0].random()
