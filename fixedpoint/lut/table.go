// Package lut builds weight tables: the few values that stand for a whole
// distribution of synaptic weights, so that a synapse stores only an index.
//
// [Naive] and [Moment] follow Dasbach, Tetzlaff, Diesmann and Senk (2021),
// "Dynamical characteristics of recurrent neuronal networks are robust against
// low synaptic weight resolution". No table changes the sign of a weight, and
// every table has the same bits on every CPU.
package lut

import (
	"math"
	"slices"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/internal/enum"
	"github.com/spikefit/spikefit/internal/ints"
)

// MaxBins is the size of the largest table.
const MaxBins = 1 << 20

// A Kind is a way to store weights.
type Kind uint8

// The kinds. The first three need a table in memory; in the others the stored
// code itself is the number.
const (
	Naive   Kind = iota // centres of equal bins over the mean ± 5 deviations
	Moment              // keeps the mean and, from two bins on, the variance
	KMeans              // keeps the mean, with a small squared error
	Linear              // code times a step, from zero to the largest weight
	Float16             // IEEE 754 binary16
	Float32             // IEEE 754 binary32
	Float64             // IEEE 754 binary64
)

var kindNames = []string{"naive", "moment", "kmeans", "linear", "float16", "float32", "float64"}

// Tabled reports whether a chip must store the table's values.
func (k Kind) Tabled() bool { return k <= KMeans }

func (k Kind) String() string { return enum.Name(k, kindNames) }

// MarshalText implements [encoding.TextMarshaler].
func (k Kind) MarshalText() ([]byte, error) { return []byte(k.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (k *Kind) UnmarshalText(text []byte) error { return enum.Parse(k, "table", kindNames, text) }

// A Table maps weights to values.
type Table struct {
	// Values ascend. There may be fewer than were asked for, if the weights
	// have fewer distinct values.
	Values []float64

	// Edges[i] is the least weight that gets Values[i+1]. It lies halfway between
	// the two values, except that an edge between signs is zero, and that a
	// Moment table for weights that are not normal keeps the edges of KMeans.
	Edges []float64
}

// Index returns the bin that w falls into.
func (t *Table) Index(w float64) int { return countAtMost(t.Edges, w) }

// IndexStochastic picks one of the two values around w, so that the mean over
// uniform random words is w. A weight outside the values, or between two of
// opposite sign, gets its Index.
func (t *Table) IndexStochastic(w float64, random uint32) int {
	i, up := t.around(w)
	return i + ints.OneIf(float64(random) >= (1-up)*(1<<32))
}

// around returns the index of the value at or below w, and the probability with
// which stochastic assignment takes the next one.
func (t *Table) around(w float64) (i int, up float64) {
	n := countAtMost(t.Values, w)
	if n == 0 || n == len(t.Values) {
		return max(n-1, 0), 0
	}
	below, above := t.Values[n-1], t.Values[n]
	if below < 0 && above > 0 {
		return n - 1 + ints.OneIf(w >= 0), 0
	}
	return n - 1, (w - below) / (above - below)
}

// Stored returns the table with its values rounded to the nearest words of f,
// and the number of values that lay outside the range of f. An unsigned format
// holds magnitudes. The edges stay.
func (t *Table) Stored(f fixedpoint.Format) (stored *Table, clipped int) {
	stored = &Table{Values: make([]float64, len(t.Values)), Edges: t.Edges}
	for i, v := range t.Values {
		sign := 1.0
		if v < 0 && f.Min() == 0 {
			sign = -1
		}
		word, outside := f.Quantize(sign*v, fixedpoint.Mode{Rounding: fixedpoint.Even}, 0)
		stored.Values[i] = float64(sign*word) + 0 // the sum turns -0 into 0
		clipped += ints.OneIf(outside)
	}
	return stored, clipped
}

// nearest returns the table that gives each weight the nearest value of its sign.
func nearest(values []float64) *Table {
	edges := make([]float64, len(values)-1)
	for i := range edges {
		if values[i] >= 0 || values[i+1] <= 0 {
			edges[i] = (values[i] + values[i+1]) / 2
		}
	}
	return &Table{values, edges}
}

// mirror turns t into the table for the negated weights.
func (t *Table) mirror() *Table {
	slices.Reverse(t.Values)
	slices.Reverse(t.Edges)
	for i, v := range t.Values {
		t.Values[i] = 0 - v
	}
	for i, e := range t.Edges {
		t.Edges[i] = math.Nextafter(-e, math.Inf(1))
	}
	return t
}

// countAtMost is a binary search without branches, which random weights would
// mispredict. It counts the last few, since those comparisons need not wait for each other.
func countAtMost(ascending []float64, w float64) int {
	first, n := 0, len(ascending)
	for ; n > 4; n >>= 1 {
		half := (n + 1) >> 1
		first += half & -ints.OneIf(ascending[first+half-1] <= w)
	}
	for _, x := range ascending[first:][:n] {
		first += ints.OneIf(x <= w)
	}
	return first
}
