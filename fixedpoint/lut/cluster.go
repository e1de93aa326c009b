package lut

// This file holds the tables that are fitted to the weights: k-means, and the
// moment table for any distribution, which is k-means with its values spread
// until the variance is right.

import (
	"math"
	"slices"
	"sort"

	"github.com/spikefit/spikefit/internal/ints"
)

// clusterTable fits each sign by itself, so that no weight crosses zero.
func (d *Distribution) clusterTable(bins int, keepVariance bool) *Table {
	weights, mass := d.points()
	if mass == nil {
		weights = slices.Clone(weights)
		slices.Sort(weights)
	}
	if weights[0] >= 0 {
		return newSide(weights, mass, false).table(bins, keepVariance)
	}
	if weights[len(weights)-1] <= 0 {
		return newSide(weights, mass, true).table(bins, keepVariance).mirror()
	}
	zero := sort.SearchFloat64s(weights, 0)
	split := min(zero, len(mass))
	negative, positive := newSide(weights[:zero], mass[:split], true), newSide(weights[zero:], mass[split:], false)
	n, p := len(negative.x), len(positive.x)
	bins = min(bins, n+p)
	k := share(bins, negative.squaredError(0, n), positive.squaredError(0, p), n, p)
	if keepVariance && bins >= 4 { // a side needs two values to keep its variance
		k = min(max(k, min(2, n)), bins-min(2, p))
	}
	below, above := negative.table(k, keepVariance).mirror(), positive.table(bins-k, keepVariance)
	t := &Table{slices.Concat(below.Values, above.Values), slices.Concat(below.Edges, []float64{0}, above.Edges)}
	if keepVariance && (k == 1 && n > 1 || bins-k == 1 && p > 1) {
		t.spreadAcrossZero(weights, mass, d.mean, square(d.std))
	}
	return t
}

// A side is the magnitudes of the weights of one sign. A cell is a range
// [from, to) of them, and a partition is an ascending list of cuts from 0 to len(x).
type side struct {
	x    []float64 // distinct and ascending
	mean float64
	tail []sums // tail[i] covers x[i:]; summing downward keeps a thin tail accurate
}

// sums holds a mass, and its first two moments about the side's mean.
type sums struct{ mass, first, second float64 }

// newSide takes ascending weights, whose mass is empty if all count the same.
func newSide(weights, mass []float64, negate bool) *side {
	s := &side{x: make([]float64, 0, len(weights)), tail: make([]sums, 0, len(weights)+1)}
	var total float64
	for i := range weights {
		if negate {
			i = len(weights) - 1 - i
		}
		x, m := math.Abs(weights[i]), massAt(mass, i)
		if len(s.x) == 0 || x != s.x[len(s.x)-1] {
			s.x, s.tail = append(s.x, x), append(s.tail, sums{})
		}
		s.tail[len(s.tail)-1].mass += m
		s.mean += float64(m * x)
		total += m
	}
	s.mean /= total
	s.tail = append(s.tail, sums{})
	for i, x := range slices.Backward(s.x) {
		m, off, above := s.tail[i].mass, x-s.mean, s.tail[i+1]
		s.tail[i] = sums{above.mass + m, above.first + float64(m*off), above.second + float64(m*off*off)}
	}
	return s
}

func massAt(mass []float64, i int) float64 {
	if len(mass) == 0 {
		return 1
	}
	return mass[i]
}

func (s *side) mass(from, to int) float64 { return s.tail[from].mass - s.tail[to].mass }

func (s *side) centroid(from, to int) float64 {
	c := s.mean + (s.tail[from].first-s.tail[to].first)/s.mass(from, to)
	if !(c > s.x[from]) { // rounding must not move it out of its cell
		return s.x[from]
	}
	return min(c, s.x[to-1])
}

func (s *side) squaredError(from, to int) float64 {
	between := float64(s.mass(from, to) * square(s.centroid(from, to)-s.mean))
	return max(s.tail[from].second-s.tail[to].second-between, 0)
}

func (s *side) table(bins int, keepVariance bool) *Table {
	if bins >= len(s.x) {
		bins, keepVariance = len(s.x), false
	}
	cuts := s.divide(make([]int, 1, bins+1), 0, len(s.x), bins)
	s.settle(cuts)
	keepVariance = keepVariance && bins > 1
	if keepVariance {
		s.lightenTop(cuts)
	}
	values := make([]float64, bins)
	for i := range values {
		values[i] = s.centroid(cuts[i], cuts[i+1])
	}
	t := nearest(values)
	for i, edge := range t.Edges { // an edge must part the weights as its cut does
		if cut := cuts[i+1]; edge <= s.x[cut-1] || edge > s.x[cut] {
			t.Edges[i] = s.x[cut]
		}
	}
	if keepVariance {
		s.spread(values, cuts)
	}
	return t
}

// divide appends the cuts that part a cell into the given number of cells, by
// halving it at its centroid again and again.
func (s *side) divide(cuts []int, from, to, bins int) []int {
	if bins == 1 {
		return append(cuts, to)
	}
	middle := from + 1 + countAtMost(s.x[from+1:to-1], s.centroid(from, to))
	k := share(bins, s.squaredError(from, middle), s.squaredError(middle, to), middle-from, to-middle)
	return s.divide(s.divide(cuts, from, middle, k), middle, to, bins-k)
}

// share returns how many of the bins the first of two cells should get, given
// their squared errors and their numbers of distinct weights. With k bins, an
// error falls to about 1/k² of itself.
func share(bins int, errorA, errorB float64, sizeA, sizeB int) int {
	cost := func(k int) float64 { return errorA/square(float64(k)) + errorB/square(float64(bins-k)) }
	least, most := max(1, bins-sizeB), min(bins-1, sizeA)
	return least + sort.Search(most-least, func(i int) bool { return cost(least+i+1) >= cost(least+i) })
}

// settle runs Lloyd's iteration: each cut moves halfway between the centroids on
// its two sides, until none moves or a few million have been tried.
func (s *side) settle(cuts []int) {
	for range max(1<<22/len(cuts), 16) {
		moved := false
		for i := 1; i < len(cuts)-1; i++ {
			from, to := cuts[i-1], cuts[i+1]
			edge := (s.centroid(from, cuts[i]) + s.centroid(cuts[i], to)) / 2
			if cut := from + 1 + countAtMost(s.x[from+1:to-1], edge); cut != cuts[i] {
				cuts[i], moved = cut, true
			}
		}
		if !moved {
			return
		}
	}
}

// lightenTop raises the last cut until spread can succeed. With the mean held and
// no negative value, the variance is at most mean² · q/p, where p is the mass of
// the top cell and q the rest. The largest weight alone is always light enough.
func (s *side) lightenTop(cuts []int) {
	const margin = 0.8 // keeps the lower values clear of zero
	n, last := len(s.x), &cuts[len(cuts)-2]
	variance := s.tail[0].second / s.tail[0].mass
	*last += sort.Search(n-1-*last, func(i int) bool {
		return variance*s.mass(*last+i, n) <= margin*square(s.mean)*s.mass(0, *last+i)
	})
}

// spread moves centroids apart until they have the variance of the weights,
// keeping their mean. It scales them about the mean, which adds the least error.
// If that takes the lowest too near zero, it instead shrinks all but the highest
// by one factor and raises the highest.
func (s *side) spread(values []float64, cuts []int) {
	top := len(values) - 1
	// solve returns the t ≥ 0 at which values + t·direction have the variance.
	solve := func(direction func(i int) float64) float64 {
		var a, b, missing float64
		for i, v := range values {
			m, d := s.mass(cuts[i], cuts[i+1]), direction(i)
			a += float64(m * d * d)
			b += float64(m * d * (v - s.mean))
			missing += s.squaredError(cuts[i], cuts[i+1])
		}
		if !(b > 0) {
			return 0
		}
		return missing / (b + math.Sqrt(square(b)+float64(a*missing)))
	}
	direction := func(i int) float64 { return values[i] - s.mean }
	t := solve(direction)
	if -t*direction(0) > 0.75*values[0] {
		highest := s.mean * s.tail[0].mass / s.tail[cuts[top]].mass
		direction = func(i int) float64 { return float64(float64(ints.OneIf(i == top))*highest) - values[i] }
		t = min(solve(direction), 1)
	}
	for i := range values {
		values[i] += float64(t * direction(i))
	}
}

// spreadAcrossZero makes up for a sign that has only one value, by scaling all
// values about the mean. It does nothing if a value would change its sign.
func (t *Table) spreadAcrossZero(weights, mass []float64, mean, variance float64) {
	var total, have float64
	for i, w := range weights {
		total += massAt(mass, i)
		have += float64(massAt(mass, i) * square(t.Values[t.Index(w)]-mean))
	}
	gain := math.Sqrt(variance * total / have)
	spread := make([]float64, len(t.Values))
	for i, v := range t.Values {
		if spread[i] = mean + float64(gain*(v-mean)); !(spread[i]*v > 0) {
			return
		}
	}
	t.Values = spread
}
