package rng

import (
	"math"
	"sort"
)

// MaxPoissonMean is the largest mean whose counts all fit 16 bits.
const MaxPoissonMean = 60000

// PoissonTable returns the ascending thresholds that turn a random word into a
// Poisson count with mean lambda, at most [MaxPoissonMean]: the count is the
// number of thresholds that are at most the word. Threshold k is 2³² times the
// probability of at most k events, rounded; the table ends before that is 2³².
func PoissonTable(lambda float64) []uint32 {
	if !(lambda > 0) {
		return nil
	}
	// Masses are relative to that of the mode, so that none that matters underflows.
	mode := int(lambda)
	mass := make([]float64, mode+10*int(math.Sqrt(lambda))+30)
	mass[mode] = 1
	for k := mode; k > 0; k-- {
		mass[k-1] = mass[k] * float64(k) / lambda
	}
	for k := mode + 1; k < len(mass); k++ {
		mass[k] = mass[k-1] * lambda / float64(k)
	}
	var total, sum float64
	for _, m := range mass {
		total += m
	}
	var table []uint32
	for _, m := range mass {
		sum += m
		threshold := math.Round(sum / total * 0x1p32)
		if threshold >= 0x1p32 {
			break
		}
		table = append(table, uint32(threshold))
	}
	return table
}

// PoissonCount defines the external input: it returns the number of spikes that
// neuron i of a population receives at a step, given the population's key and
// its [PoissonTable].
func PoissonCount(table []uint32, key uint64, i, step uint32) int {
	r := Word(key, i, step)
	return sort.Search(len(table), func(k int) bool { return table[k] > r })
}
