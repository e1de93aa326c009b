package spikestat

import "math"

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

// Stretch returns by what share of themselves all values of a sorted,
// non-negative sample must grow to end at a KS distance d from where they were,
// or +Inf if no growth will do. Positive values that are multiples of a quantum
// count as spread evenly over it, since a rate can change by less than one spike.
func Stretch(sorted []float64, quantum, d float64) float64 {
	spread := make([]float64, 0, len(sorted))
	for start, end := 0, 0; start < len(sorted); start = end {
		for end < len(sorted) && sorted[end] == sorted[start] {
			end++
		}
		for i := start; i < end && sorted[start] > 0; i++ {
			place := (float64(i-start)+0.5)/float64(end-start) - 0.5
			spread = append(spread, sorted[start]+float64(place*quantum))
		}
	}
	span := int(math.Ceil(d * float64(len(sorted))))
	least := math.Inf(1)
	for i := span; i < len(spread); i++ {
		least = min(least, spread[i]/spread[i-span]-1)
	}
	return least
}
