"""Streams whose next words are chosen, which reaches the tails that random draws never would."""

import numpy as np

import twinstream as tw

WORDS = {"mrg31k3p": (1, 2**31 - 1), "mrg32k3a": (1, 4294967087), "philox": (0, 2**32 - 1)}


def philox_state(word):
    """Runs the ten rounds backwards, for the first key that gives a counter within range."""
    mask, first, second = 2**32 - 1, 0xD2511F53, 0xCD9E8D57
    undo_first, undo_second = pow(first, -1, 2**32), pow(second, -1, 2**32)
    for key in range(1000):
        c0, c1, c2, c3 = word, 0, 0, 0
        for turn in reversed(range(10)):
            old0, old2 = c3 * undo_first & mask, c1 * undo_second & mask
            old1 = c0 ^ old2 * second >> 32 ^ (key + turn * 0x9E3779B9) & mask
            old3 = c2 ^ old0 * first >> 32 ^ turn * 0xBB67AE85 & mask
            c0, c1, c2, c3 = old0, old1, old2, old3
        if c1 < 2**30:
            steps = 4 * (c1 << 32 | c0)
            return key, 0, steps & mask, steps >> 32, c2, c3
    raise AssertionError("no key serves")


def state_before(generator, word):
    """In the recurrences, the second component gives 0, and the first gives the word."""
    modulus = WORDS[generator][1]
    if generator == "mrg31k3p":
        return 1, word * 2**9 % modulus, 0, 0, 1, 0
    if generator == "mrg32k3a":
        return 0, word * pow(1403580, -1, modulus) % modulus, 1, 0, 1, 0
    return philox_state(word)


def streams_giving(generator, words):
    states = np.array([state_before(generator, int(word)) for word in words])
    streams = tw.Streams.from_matrix(np.hstack([states, states]), generator, "cpu")
    assert np.array_equal(streams.copy().bits(len(words)), words)
    return streams
