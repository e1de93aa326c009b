package golden

import (
	"context"
	"math"

	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/tape"
	"github.com/spikefit/spikefit/network"
)

// A Range holds the least and the greatest of some values.
type Range struct{ Min, Max float64 }

// Ranges simulates so many steps, and returns for each population the range that
// each state variable of its model took, by name. So it does for each temporary
// that has a format. A range includes 0. What a refractory neuron discards is left out.
func Ranges(ctx context.Context, inst *network.Instance, steps int, opts Options) ([]map[string]Range, error) {
	m := &Model{inst: inst, watching: true}
	defer m.Close()
	if err := m.build(ctx, opts); err != nil {
		return nil, err
	}
	const between = 100 // steps between looks at the context
	for ; steps > 0 && ctx.Err() == nil && m.Err() == nil; steps -= between {
		m.Advance(min(steps, between), nil)
	}
	if err := m.Err(); err != nil {
		return nil, err
	}
	ranges := make([]map[string]Range, len(m.populations))
	for pop, p := range m.populations {
		ranges[pop] = map[string]Range{}
		for _, w := range p.watches {
			r := ranges[pop][w.name]
			ranges[pop][w.name] = Range{min(r.Min, w.Min), max(r.Max, w.Max)}
		}
	}
	return ranges, ctx.Err()
}

// A watch follows one store of one thread.
type watch struct {
	name string
	Range
}

// watch returns the loop of a store that notes its range.
func (p *population) watch(op *program.Op) program.Loop {
	w := &watch{name: op.Into.Name}
	p.watches = append(p.watches, w)
	return func(dst, values, counted, _ []float64) {
		for j, x := range values {
			if (x < w.Min || x > w.Max) && !math.IsInf(x, 0) && (len(values) == 1 || tape.At(counted, j) != 0) {
				w.Range = Range{min(w.Min, x), max(w.Max, x)}
			}
		}
		tape.Copy(dst, values, nil, nil)
	}
}
