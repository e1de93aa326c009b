// Package rng draws random numbers that are keyed by identity: what is drawn
// depends on the seed and on what it is for, never on the order of the work,
// the number of threads or the CPU.
package rng

import "math/bits"

// A Purpose keeps the draws for different ends apart.
type Purpose uint64

// The purposes. Their numbers fix every seeded result, so new ones go last.
const (
	Poisson      Purpose = iota + 1 // external input
	Rounding                        // stochastic rounding
	Assignment                      // which table entry a synapse gets
	Mismatch                        // fixed deviations of analog circuits
	Noise                           // temporal noise of analog circuits
	Surrogate                       // surrogate spike data
	Placement                       // where a neuron or synapse is put
	Voltage                         // initial potentials
	Sources                         // the sources of synapses
	Targets                         // the targets of synapses
	Delays                          // the delays of synapses
	Weights                         // the weights of synapses
	SourceSpikes                    // the spikes of Poisson sources
)

// Key hashes a seed, a purpose and the identity of a thing into a key for [New]
// or [Threefry].
func Key(seed uint64, purpose Purpose, ids ...uint64) uint64 {
	key := Mix(Mix(seed+gamma) + gamma + uint64(purpose))
	for _, id := range ids {
		key = Mix(key + gamma + id)
	}
	return key
}

// ThreefryParity is the constant that makes the third key word: k0 ^ k1 ^ ThreefryParity.
const ThreefryParity = 0x1bd11bda

// Threefry is Threefry2x32 with 13 rounds (Salmon et al. 2011): it turns the
// key (k0, k1) and the counter (c0, c1) into two random words. It needs only
// additions, rotations and exclusive ors, so it is cheap in logic.
func Threefry(k0, k1, c0, c1 uint32) (x, y uint32) {
	k2 := k0 ^ k1 ^ ThreefryParity
	x, y = round(c0+k0, c1+k1, 13)
	x, y = round(x, y, 15)
	x, y = round(x, y, 26)
	x, y = round(x, y, 6)
	x, y = round(x+k1, y+k2+1, 17)
	x, y = round(x, y, 29)
	x, y = round(x, y, 16)
	x, y = round(x, y, 24)
	x, y = round(x+k2, y+k0+2, 13)
	x, y = round(x, y, 15)
	x, y = round(x, y, 26)
	x, y = round(x, y, 6)
	return round(x+k0, y+k1+3, 17)
}

func round(x, y uint32, rotation int) (uint32, uint32) {
	x += y
	return x, bits.RotateLeft32(y, rotation) ^ x
}

// Word returns the random word of item i at a step: word i&1 of Threefry, keyed
// by the low and the high half of key, for the counter (i>>1, step).
func Word(key uint64, i, step uint32) uint32 {
	x, y := Threefry(uint32(key), uint32(key>>32), i>>1, step)
	if i&1 == 0 {
		return x
	}
	return y
}
