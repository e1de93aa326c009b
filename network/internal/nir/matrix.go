package nir

import (
	"fmt"
	"slices"
)

// A Matrix holds the weights that are not 0, in a row for each target.
type Matrix struct {
	Sources int // the number of columns

	ends    []int // of each row, in the two below
	sources []int32
	weights []float64
}

// Targets returns the number of rows.
func (m *Matrix) Targets() int { return len(m.ends) }

// Len returns the number of weights.
func (m *Matrix) Len() int { return len(m.weights) }

// Row returns the sources of a target, in rising order, and their weights. Neither may be changed.
func (m *Matrix) Row(target int) (sources []int32, weights []float64) {
	start, end := 0, m.ends[target]
	if target > 0 {
		start = m.ends[target-1]
	}
	return m.sources[start:end], m.weights[start:end]
}

// put appends a weight to the row that is being built.
func (m *Matrix) put(source int, weight float64) {
	if weight != 0 {
		m.sources, m.weights = append(m.sources, int32(source)), append(m.weights, weight)
	}
}

// apply returns m x.
func (m *Matrix) apply(x []float64) []float64 {
	y := make([]float64, m.Targets())
	for target := range y {
		sources, weights := m.Row(target)
		for k, source := range sources {
			y[target] += float64(weights[k] * x[source])
		}
	}
	return y
}

// maxWork bounds the multiplications of a reduction, to a minute or two.
const maxWork = 3e10

// An algebra makes matrices. It refuses, before it starts on one, what would take too
// much memory or time.
type algebra struct {
	memory budget
	work   float64
}

func (a *algebra) spend(operations float64) error {
	if a.work += operations; a.work > maxWork {
		return fmt.Errorf("composing the linear nodes up to it takes more than %.0g operations; make them smaller, or put neurons between them", maxWork)
	}
	return nil
}

// build makes a matrix of at most so many weights. row must put those of one target.
func (a *algebra) build(targets, sources int, most float64, row func(m *Matrix, target int)) (*Matrix, error) {
	if err := a.memory.take(8*float64(targets) + 12*most); err != nil {
		return nil, fmt.Errorf("with its %.3g synapses, %w", most, err)
	}
	if err := a.spend(float64(targets) + most); err != nil {
		return nil, err
	}
	m := &Matrix{sources, make([]int, targets), make([]int32, 0, int(most)), make([]float64, 0, int(most))}
	for target := range targets {
		row(m, target)
		m.ends[target] = m.Len()
	}
	return m, nil
}

func (a *algebra) diagonal(size int, weight func(i int) float64) (*Matrix, error) {
	return a.build(size, size, float64(size), func(m *Matrix, i int) { m.put(i, weight(i)) })
}

// sum returns p + q.
func (a *algebra) sum(p, q *Matrix) (*Matrix, error) {
	row, err := a.newAccumulator(p.Sources)
	if err != nil {
		return nil, err
	}
	return a.build(p.Targets(), p.Sources, float64(p.Len()+q.Len()), func(m *Matrix, target int) {
		row.add(1, p, target)
		row.add(1, q, target)
		row.moveTo(m)
	})
}

// product returns p q, which has the effect of q and then p.
func (a *algebra) product(p, q *Matrix) (*Matrix, error) {
	var operations, most float64
	for target := range p.Targets() {
		between, _ := p.Row(target)
		paths := 0
		for _, k := range between {
			sources, _ := q.Row(int(k))
			paths += len(sources)
		}
		operations += float64(paths)
		most += float64(min(paths, q.Sources))
	}
	if err := a.spend(operations); err != nil {
		return nil, err
	}
	row, err := a.newAccumulator(q.Sources)
	if err != nil {
		return nil, err
	}
	return a.build(p.Targets(), q.Sources, most, func(m *Matrix, target int) {
		between, weights := p.Row(target)
		for i, k := range between {
			row.add(weights[i], q, int(k))
		}
		row.moveTo(m)
	})
}

// An accumulator sums sparse rows.
type accumulator struct {
	sums    []float64
	used    []bool
	sources []int32 // those that are used
}

func (a *algebra) newAccumulator(sources int) (*accumulator, error) {
	if err := a.memory.take(13 * float64(sources)); err != nil {
		return nil, err
	}
	return &accumulator{sums: make([]float64, sources), used: make([]bool, sources)}, nil
}

// add takes in a multiple of a row of m.
func (r *accumulator) add(factor float64, m *Matrix, target int) {
	sources, weights := m.Row(target)
	for i, source := range sources {
		if !r.used[source] {
			r.used[source] = true
			r.sources = append(r.sources, source)
		}
		r.sums[source] += float64(factor * weights[i])
	}
}

// moveTo puts the sum into the row that m is building, and starts again from nothing.
func (r *accumulator) moveTo(m *Matrix) {
	slices.Sort(r.sources)
	for _, source := range r.sources {
		m.put(int(source), r.sums[source])
		r.sums[source], r.used[source] = 0, false
	}
	r.sources = r.sources[:0]
}
