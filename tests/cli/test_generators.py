"""Other generators from the command line, against R itself and cuRAND."""

import ctypes
import ctypes.util
import struct

from command import BACKENDS, ROOT, TEA, CommandTest, rows_of
from peers import run_r

OTHERS = ("mrg32k3a", "philox", "lfsr113")
CMRG = 'RNGkind("L\'Ecuyer-CMRG")\n'


class AgainstR(CommandTest):
    def test_set_seed(self):
        for seed in (0, 1, -1, 2024, 2**31 - 1, 1 - 2**31):
            theirs = run_r(CMRG + f"set.seed({seed}); writeLines(sprintf('%.17g', runif(500)))")
            for backend in BACKENDS:
                line = f"sample uniform --size 500 --streams 1 --backend {backend}"
                self.assertEqual(self.out(f"{line} --generator MRG32k3a --seed {seed}"), theirs)

    def test_a_state_as_r_shows_it(self):
        state, *theirs = run_r(
            CMRG + "set.seed(5); x <- rnorm(9); s <- parallel::nextRNGSubStream(.Random.seed)\n"
            "writeLines(paste(.Random.seed, collapse = ',')); .Random.seed <- s\n"
            "writeLines(sprintf('%.17g', runif(3)))"
        ).split()
        self.assertIn("-", state)
        self.refused(f"streams --seed {state}", "--generator mrg32k3a")
        self.call(f"streams --generator mrg32k3a --seed {state} --substream 1 --state s")
        self.assertEqual(self.out("sample uniform --size 3 --state s").split(), theirs)

    def test_importing_r_s_seeds(self):
        seeds = run_r(
            CMRG + "set.seed(8); next_one <- function(s, i) parallel::nextRNGStream(s)\n"
            "write.csv(do.call(rbind, Reduce(next_one, 1:3, .Random.seed, accumulate = TRUE)))"
        )
        self.assertEqual(
            self.out("streams --generator mrg32k3a --import -", input=seeds),
            self.out("streams --generator mrg32k3a --seed 8 --count 4"),
        )


class Generators(CommandTest):
    def test_state_files_of_version_1(self):
        for name in OTHERS:
            self.write("old", (ROOT / f"tests/data/version-1.{name}.state").read_bytes())
            made = f"--generator {name} --count 3 --seed 7 --skip 5 --substream 2 --advance 10"
            self.assertEqual(self.out("streams --state old"), self.out(f"streams {made}"))

    def test_curand_where_it_is_installed(self):
        if not ctypes.util.find_library("curand"):
            self.skipTest("CUDA is not installed; data/curand-philox.raw stands in")
        curand, generator = ctypes.CDLL(ctypes.util.find_library("curand")), ctypes.c_void_p()
        words = (ctypes.c_uint32 * (3 * 4 * 65536))()
        self.assertEqual(curand.curandCreateGeneratorHost(ctypes.byref(generator), 161), 0)
        curand.curandSetPseudoRandomGeneratorSeed(generator, ctypes.c_uint64(2**63 + 99))
        curand.curandGenerate(generator, words, ctypes.c_size_t(len(words)))
        line = f"sample bits --generator philox --seed {2**63 + 99} --streams 65536x1"
        for backend in BACKENDS:
            self.call(f"{line} --size {len(words) // 4}x4 --backend {backend} -o ours.raw")
            self.assertTrue(self.read("ours.raw") == bytes(words))

    def test_words_are_unsigned_in_every_format(self):
        line, first = (
            "sample bits --generator philox --size 2 --streams 1",
            [1713891541, 3781805453],
        )
        for name in ("w.csv", "w.npy", "w.raw"):
            self.assertEqual(self.report(f"{line} -o {name}")["type"], "u32")
        self.assertEqual(rows_of(self.read("w.csv").decode()), [[word] for word in first])
        self.assertEqual(self.npy("w.npy"), ((2,), first))
        self.assertEqual(list(struct.unpack("<2I", self.read("w.raw"))), first)
        for name in ("w.csv", "w.npy"):
            self.assertIn("equal: 2 u32", self.out(f"compare {name} w.raw --type u32"))
        self.assertEqual(self.report("sample bits --size 2")["type"], "i32")

    def test_a_state_file_keeps_its_generator(self):
        for generator in OTHERS:
            line = f"sample normal --streams 4 --state {generator}"
            pieces = self.out(f"{line} --size 4 --generator {generator} --seed 9")
            pieces += self.out(f"{line} --size 4 --seed 9")
            whole = f"sample normal --streams 4 --size 8 --seed 9 --generator {generator}"
            self.assertEqual(pieces, self.out(whole))
            self.refused(
                (f"fisher --state {generator} --generator mrg31k3p", TEA), generator, "mrg31k3p"
            )
            # The release opens only files whose generator is 0.
            self.assertEqual(
                struct.unpack_from("<I", self.read(generator), 12)[0], 1 + OTHERS.index(generator)
            )

    def test_exported_streams_name_their_generator(self):
        for generator in OTHERS:
            shown = self.out(f"streams --generator {generator} --count 3 --advance 5")
            self.write("streams.csv", shown)
            self.assertEqual(self.out("streams --import streams.csv"), shown)
            self.refused("streams --import streams.csv --generator mrg31k3p", generator, "mrg31k3p")

    def test_refusals(self):
        line = "sample uniform --size 2 --generator"
        self.refused(f"{line} philx", "did you mean 'philox'")
        self.refused(f"{line} L'Ecuyer-CMRG", "mrg32k3a")
        self.refused(f"{line} mrg32k3a --seed 2147483648", "mrg32k3a", "2147483648")
        self.refused(f"{line} mrg32k3a --seed 0,0,0,1,1,1", "mrg32k3a", "zero")
        self.refused(f"{line} lfsr113 --seed 1,8,16,128", "lfsr113", "1,8,16,128")
        self.refused(f"{line} lfsr113 --seed 9,9,9", "lfsr113", "3 values")
        self.refused(f"{line} philox --seed -1", "at least 0")
        self.refused("streams --generator lfsr113 --skip 8388607", "overlap")
        self.refused("sample gamma shape=2 --size 2 --method fine -o out.csv", "fine", "gamma")

    def test_fine_uniforms_do_not_repeat(self):
        for method, repeats in (("standard", True), ("fine", False)):
            self.call(f"sample uniform --size 4e5 --method {method} -o u.npy")
            self.assertEqual(len(set(self.npy("u.npy")[1])) < 400000, repeats)


class Seeds(CommandTest):
    def test_a_random_seed_is_shown_for_a_rerun(self):
        for generator in ("mrg31k3p", *OTHERS):
            line = f"sample uniform --size 3 --streams 2 --generator {generator}"
            first, second = (self.call(f"{line} --seed random") for _ in range(2))
            self.assertNotEqual(first.stdout, second.stdout)
            self.assertEqual(self.out(f"{line} --seed {first.stderr.split()[-1]}"), first.stdout)
            words = self.report(f"{line} --seed random -o first.npy")["random_seed"]
            self.call(f"{line} --seed {','.join(map(str, words))} -o again.npy")
            self.assertEqual(self.read("first.npy"), self.read("again.npy"))

    def test_a_state_file_keeps_its_random_seed_and_its_split(self):
        line = "sample uniform --streams 2 --size"
        first = self.call(f"{line} 2 --seed random --state random")
        second = self.out(f"{line} 2 --seed random --state random")
        whole = self.out(f"{line} 4 --seed {first.stderr.split()[-1]}")
        self.assertEqual(first.stdout + second, whole)
        for _ in range(2):
            self.call(f"{line} 2 --split 1 --state split")
        self.refused(f"{line} 2 --split 2 --state split", "another seed")
