package spikestat

import (
	"math"
	"sort"
)

// KS returns the Kolmogorov-Smirnov distance of two sorted samples: the largest
// gap between their distribution functions. It steps over equal values of both
// samples at once, and is 0 if either is empty.
func KS(a, b []float64) float64 {
	if len(a) == 0 || len(b) == 0 {
		return 0
	}
	na, nb := int64(len(a)), int64(len(b))
	var i, j, gap int64 // the gap is in units of 1/(na·nb), so it is exact
	for i < na && j < nb {
		x := min(a[i], b[j])
		for i < na && a[i] == x {
			i++
		}
		for j < nb && b[j] == x {
			j++
		}
		gap = max(gap, i*nb-j*na, j*na-i*nb)
	}
	return float64(gap) / float64(na*nb)
}

// LargestTie returns the share of a sorted sample that its commonest value has.
func LargestTie(sorted []float64) float64 {
	longest, start := 0, 0
	for i, x := range sorted {
		if x != sorted[start] {
			start = i
		}
		longest = max(longest, i-start+1)
	}
	return float64(longest) / float64(max(len(sorted), 1))
}

// spread returns a sorted sample with each run of equal values spread evenly over
// the quantum below it, since rates can change by less than one spike. Below is
// exact for Poisson counts: rates that fall by a small share s take k·s of the
// neurons with k spikes to k-1.
func spread(sorted []float64, quantum float64) []float64 {
	values := make([]float64, len(sorted))
	for start, end := 0, 0; start < len(sorted); start = end {
		for end < len(sorted) && sorted[end] == sorted[start] {
			end++
		}
		for i := start; i < end; i++ {
			place := (float64(i-start)+0.5)/float64(end-start) - 1
			values[i] = sorted[start] + float64(place*quantum)
		}
	}
	return values
}

// Shape returns a sorted sample moved to a mean of 0. Its values are multiples of
// a quantum, or that is 0.
func Shape(sorted []float64, quantum float64) []float64 {
	values := spread(sorted, quantum)
	mean := Mean(values)
	for i := range values {
		values[i] -= mean
	}
	return values
}

// Mean is 0 for no values, and sums in order so that every CPU agrees.
func Mean(values []float64) float64 {
	var sum float64
	for _, x := range values {
		sum += x
	}
	return sum / float64(max(len(values), 1))
}

// Stretch returns by what share of themselves all values of a sorted,
// non-negative sample must grow to end at a KS distance d from where they were,
// or +Inf if no growth will do. The values are multiples of a quantum, or that is 0.
func Stretch(sorted []float64, quantum, d float64) float64 {
	zeros := sort.Search(len(sorted), func(i int) bool { return sorted[i] > 0 })
	values, span := spread(sorted[zeros:], quantum), int(math.Ceil(d*float64(len(sorted))))
	least := math.Inf(1)
	for i := span; i < len(values); i++ {
		least = min(least, values[i]/values[i-span]-1)
	}
	return least
}
