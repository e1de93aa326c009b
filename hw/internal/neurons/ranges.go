package neurons

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/golden"
	"github.com/spikefit/spikefit/hw/internal/inflow"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/spec"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/network"
)

// A reach holds the largest magnitudes of the values that are like a voltage and
// like a current, as the chip stores them.
type reach struct{ voltage, current float64 }

// The bounds on the golden run that places a bare width. None depends on a run's
// duration or seed, so every command places it alike.
const (
	probeSeed     = 1
	probeSteps    = 10_000     // or until leastSteps after the last listed spike
	probeUpdates  = 2e8        // of neurons, at most
	leastSteps    = 1000       // however many neurons there are
	probeSynapses = 30_000_000 // a larger network of standard neurons goes by its description alone
	headroom      = 1.25       // above what the run saw
)

// Formats returns those of voltages and currents. A bare width gets the range
// that the description of standard neurons calls for, unless a short golden run
// leaves that; other neurons have the run alone. If quick is set, standard neurons go without it.
func (p *Plan) Formats(ctx context.Context, threads int, quick bool) (voltage, current fixedpoint.Format, err error) {
	s := p.state
	if s.Voltage.Bare == 0 && s.Current.Bare == 0 {
		return s.Voltage.Format, s.Current.Format, nil
	}
	var described, seen reach
	others := false
	for _, k := range p.kinds {
		if others = others || !k.standard; k.standard {
			described.voltage, described.current = inflow.Reach(p.net, s.Scheme == spec.HeldScheme)
			described.current /= s.Picoamperes()
		}
	}
	if others || !quick && p.net.ExpectedSynapses() <= probeSynapses {
		if seen, err = p.probe(ctx, threads); err != nil {
			err = fmt.Errorf("a bare width in state takes its range from a short golden run, or else give a format such as s16.15: %w", err)
		}
	}
	place := func(n spec.Number, signed bool, described, seen float64) fixedpoint.Format {
		if f := number.Place(n, signed, described); described > 0 && seen <= f.Max() || seen == 0 {
			return f
		}
		return number.Place(n, signed, headroom*seen)
	}
	return place(s.Voltage, true, described.voltage, seen.voltage), place(s.Current, false, described.current, seen.current), err
}

var probes sync.Map // of *probe; a search asks the same for every design

type probe struct {
	mu     sync.Mutex
	ranges []map[string]golden.Range
}

// probe runs the chip's lines in float64.
func (p *Plan) probe(ctx context.Context, threads int) (seen reach, err error) {
	cached, _ := probes.LoadOrStore([2]string{p.net.Fingerprint(), p.state.Scheme}, new(probe))
	run := cached.(*probe)
	run.mu.Lock()
	defer run.mu.Unlock()
	if run.ranges == nil {
		if run.ranges, err = p.goldenRanges(ctx, threads); err != nil {
			run.ranges = nil
			return seen, err
		}
	}
	for pop, k := range p.of {
		if k == nil {
			continue
		}
		for _, op := range k.program.Step {
			if op.Kind == program.Store {
				r, scale := run.ranges[pop][op.Into.Name], 1.0
				if k.program.ChipUnit && op.Into.Unit == "pA" {
					scale = p.state.Picoamperes()
				}
				seen.add(op.Into, r.Min/scale, r.Max/scale)
			}
		}
		if !k.standard {
			seen.addStored(k.program, p.parameters[pop], &p.net.Populations[pop])
		}
	}
	return seen, nil
}

func (r *reach) add(d *program.Declaration, values ...float64) {
	for _, x := range values {
		switch {
		case math.IsInf(x, 0) || math.IsNaN(x):
		case d.Like == program.LikeVoltage:
			r.voltage = max(r.voltage, math.Abs(x))
		case d.Like == program.LikeCurrent:
			r.current = max(r.current, math.Abs(x))
		}
	}
}

// addStored adds the constants of a population, and its initial state for any seed.
func (r *reach) addStored(p *program.Program, parameters [][]float64, population *network.Population) {
	for _, v0 := range inflow.InitialVoltages(population) {
		values := p.Values(append(parameters, v0))
		for k, c := range p.Constants {
			r.add(c.Declaration, values.Constants[k]...)
		}
		for k, v := range p.State {
			r.add(v.Declaration, values.Initial[k]...)
		}
	}
}

func (p *Plan) goldenRanges(ctx context.Context, threads int) ([]map[string]golden.Range, error) {
	net, err := p.asComputed()
	if err != nil {
		return nil, err
	}
	steps := int64(probeSteps)
	for _, population := range net.Populations {
		for _, spike := range population.Spikes {
			steps = max(steps, net.Steps(spike.Time)+leastSteps)
		}
	}
	inst, err := net.Instance(probeSeed)
	if err != nil {
		return nil, err
	}
	const mostSteps = 1_000_000 // however few neurons there are
	steps = min(steps, max(leastSteps, int64(probeUpdates)/int64(inst.Neurons())), mostSteps)
	return golden.Ranges(ctx, inst, int(steps), golden.Options{Threads: threads})
}
