package validate

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/neuron"
)

// opening is the number of each neuron's first spikes in which a pattern is sought.
const opening = 8

// pattern describes a regular difference between the neurons' opening spikes,
// or returns nothing. It tells an offset or a drift from a fault that has no rule.
func (m *matcher) pattern() string {
	var shifts, slips []int64 // in steps: of spikes, and of the intervals between them
	var example string
	for id, w := range m.waiting {
		if w == nil {
			continue
		}
		golden, other := w.goldenOpening, w.otherOpening
		for k := range min(len(golden), len(other)) {
			if shifts = append(shifts, other[k]-golden[k]); k == 0 {
				continue
			}
			want, got := golden[k]-golden[k-1], other[k]-other[k-1]
			if slips = append(slips, got-want); example == "" {
				d := m.b.difference(golden[k], uint32(id), "spike", 0, 0)
				example = fmt.Sprintf("%g ms against %g ms in %s:%d", milliseconds(m.b.net, got), milliseconds(m.b.net, want), d.Population, d.Neuron)
			}
		}
	}
	switch {
	case alike(shifts):
		return fmt.Sprintf("Each neuron's first spikes all come %s. That is an offset, and no change of the dynamics: "+
			"look at the delays and at how spikes are stamped, or allow for it with --tolerance %gms.",
			m.steps(shifts[0], "early", "late"), math.Abs(milliseconds(m.b.net, shifts[0])))
	case alike(slips):
		return fmt.Sprintf("Every interval between a neuron's first spikes is %s (%s), so they drift apart: "+
			"look at t_ref, and at how the refractory time is counted.", m.steps(slips[0], "short", "long"), example)
	}
	return ""
}

// alike reports whether there are several differences, all the same and not 0.
func alike(steps []int64) bool {
	return len(steps) > 1 && steps[0] != 0 && slices.Min(steps) == slices.Max(steps)
}

func (m *matcher) steps(n int64, less, more string) string {
	if n < 0 {
		n, more = -n, less
	}
	if n == 1 {
		return "one step " + more
	}
	return fmt.Sprintf("%d steps %s", n, more)
}

// An offByOne is a way in which simulators and boards count a step more or less.
type offByOne struct {
	what  string
	shift func(net *network.Network, ms float64)
}

var offByOnes = []offByOne{{"t_ref", shiftRefractory}, {"every delay", shiftDelays}}

// findOffByOne runs the golden model with each such difference, and says which
// makes it match a tape in every spike, if any does.
func (b *Baseline) findOffByOne(ctx context.Context, t tape) (string, error) {
	for _, slip := range offByOnes {
		for _, steps := range []int64{-1, 1} {
			net := *b.net
			slip.shift(&net, float64(steps)*net.Step)
			inst, invalid := net.Instance(b.opts.Seed)
			if invalid != nil || net.Fingerprint() == b.net.Fingerprint() {
				continue
			}
			c, err := b.match(ctx, setup{inst: inst, threads: b.opts.Threads, progress: func(float64) {}}, new(t))
			if err != nil {
				return "", err
			}
			if m := c.match; m.FirstSpike == nil && m.Matched > 0 {
				way := map[int64]string{-1: "shorter", 1: "longer"}[steps]
				return fmt.Sprintf("With %s one step (%g ms) %s, the golden model matches all %d spikes of the recording.", slip.what, net.Step, way, m.Matched), nil
			}
		}
	}
	return "", nil
}

func shiftRefractory(net *network.Network, ms float64) {
	net.Populations = slices.Clone(net.Populations)
	for i := range net.Populations {
		switch p := &net.Populations[i]; {
		case p.Source:
		case p.Model == nil:
			p.Neuron.TRef, p.Cells = p.Neuron.TRef+ms, slices.Clone(p.Cells)
			for j := range p.Cells {
				p.Cells[j].TRef += ms
			}
		default:
			shiftParameter(p, "t_ref", ms)
		}
	}
}

// shiftParameter adds to a parameter of a population's own model, if that has it.
func shiftParameter(p *network.Population, name string, by float64) {
	k := slices.IndexFunc(p.Model.Parameters(), func(q neuron.Parameter) bool { return q.Name == name })
	if k < 0 {
		return
	}
	column := slices.Clone(p.Parameters()[k])
	for i := range column {
		column[i] += by
	}
	params := map[string][]float64{}
	maps.Copy(params, p.Params)
	p.Params, params[name] = params, column
}

func shiftDelays(net *network.Network, ms float64) {
	net.Projections = slices.Clone(net.Projections)
	for i := range net.Projections {
		p := &net.Projections[i]
		p.Delay.Mean, p.List = p.Delay.Mean+ms, slices.Clone(p.List)
		for j := range p.List {
			p.List[j].Delay += ms
		}
	}
}
