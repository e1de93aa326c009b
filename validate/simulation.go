package validate

import (
	"context"
	"fmt"
	"math"
	"runtime/debug"
	"slices"
	"time"

	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/golden"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
)

// An engine is the golden model or an emulated chip.
type engine interface {
	Advance(steps int, emit func(step int64, fired []uint32))
	Err() error
	Voltage(id uint32) float64
	Current(id uint32) float64
	Close()
}

// A setup says what to simulate.
type setup struct {
	inst     *network.Instance
	chip     *hw.Chip // nil for the golden model
	threads  int
	progress func(fraction float64) // of building and simulating together
	onImage  func(*hw.Image)
	onCycles func(step int64, cycles []int64)
}

// A simulation is an engine on its way through the transient and the observed time.
type simulation struct {
	setup
	engine
	span
	cost     cost
	step     int64   // the last one done
	spikes   []int64 // after the transient, by population
	memory   *hw.Budget
	misfits  []hw.FitError
	warnings []string
	building time.Duration
	running  time.Duration
}

// A span is the time to simulate, in steps.
type span struct{ transient, observed int64 }

func (s span) end() int64 { return s.transient + s.observed }

func spanOf(net *network.Network) (span, error) {
	const maxSteps = math.MaxUint32 // the external input is keyed by 32 bits of the step
	switch {
	case !(net.Transient >= 0):
		return span{}, fmt.Errorf("transient: %g ms is not a time; use 0 or more", net.Transient)
	case !(net.Duration >= net.Step):
		return span{}, fmt.Errorf("duration: %g ms is less than one step of %g ms; set a longer one", net.Duration, net.Step)
	case (net.Transient+net.Duration)/net.Step >= maxSteps:
		return span{}, fmt.Errorf("duration: %g ms with the transient is more than %d steps; keep it under %.0f s",
			net.Transient+net.Duration, int64(maxSteps), maxSteps*net.Step/1000)
	}
	return span{net.Steps(net.Transient), net.Steps(net.Duration)}, nil
}

// start builds the engine. The caller must close the simulation.
func (s setup) start(ctx context.Context) (*simulation, error) {
	net := s.inst.Network()
	span, err := spanOf(net)
	if err != nil {
		return nil, err
	}
	sim := &simulation{setup: s, span: span, cost: costOf(net, s.chip != nil)}
	sim.spikes = make([]int64, len(net.Populations))
	built := func(done float64) { s.progress(done * sim.cost.build / sim.cost.total(span.end())) }
	began := time.Now()
	if s.chip == nil {
		sim.engine, err = golden.New(ctx, s.inst, golden.Options{Threads: s.threads, Progress: built})
	} else {
		sim.engine, err = sim.buildChip(ctx, built)
	}
	sim.collect()
	if err != nil {
		return nil, err
	}
	sim.building = time.Since(began)
	return sim, nil
}

func (s *simulation) buildChip(ctx context.Context, built func(float64)) (engine, error) {
	const compiling = 0.7 // its share of the time
	img, err := hw.Compile(ctx, s.inst, s.chip, hw.Options{
		Threads:  s.threads,
		Progress: func(done float64) { built(compiling * done) },
	})
	if err != nil {
		return nil, err
	}
	s.memory, s.misfits, s.warnings = img.Budget(), img.Misfits, img.Warnings
	if s.onImage != nil {
		s.onImage(img)
	}
	input, err := s.inst.Replayed(ctx)
	if err != nil {
		return nil, err
	}
	return emulator.New(ctx, img, input, emulator.Options{
		PoissonSources: s.inst.PoissonSources(),
		Threads:        s.threads,
		Progress:       func(done float64) { built(compiling + (1-compiling)*done) },
		OnCycles:       s.onCycles,
	})
}

// advance simulates up to a step, and shows emit every step with spikes.
func (s *simulation) advance(ctx context.Context, to int64, emit func(step int64, fired []uint32)) error {
	const stretch = 30e6 // expected nanoseconds between looks at the context
	most := int64(min(max(stretch/s.cost.step, 1), 1000))
	count := func(step int64, fired []uint32) {
		if step > s.transient {
			s.eachSpike(fired, func(pop, _ int) { s.spikes[pop]++ })
		}
		emit(step, fired)
	}
	for s.step < to {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		steps := min(to-s.step, most-s.step%most)
		began := time.Now()
		s.Advance(int(steps), count)
		s.running += time.Since(began)
		if err := s.Err(); err != nil {
			return err
		}
		if s.step += steps; s.step%most == 0 || s.step == s.end() {
			s.progress(s.cost.total(s.step) / s.cost.total(s.end()))
		}
	}
	return nil
}

// eachSpike turns ascending global ids into populations and neurons.
func (s *simulation) eachSpike(fired []uint32, visit func(pop, neuron int)) {
	pop := 0
	for _, id := range fired {
		for id >= s.inst.First(pop+1) {
			pop++
		}
		visit(pop, int(id-s.inst.First(pop)))
	}
}

// result describes a simulation that has reached its end.
func (s *simulation) result() *RunResult {
	net := s.inst.Network()
	r := &RunResult{
		Seed:            s.inst.Seed(),
		Neurons:         s.inst.Neurons(),
		Synapses:        s.inst.Synapses(),
		BuildSeconds:    s.building.Seconds(),
		SimulateSeconds: s.running.Seconds(),
		ModelSeconds:    milliseconds(net, s.end()) / 1000,
		Memory:          s.memory,
		Misfits:         s.misfits,
		Warnings:        s.warnings,
	}
	for i, p := range net.Populations {
		if !p.Source {
			rate := rateHz(s.spikes[i], p.Size, milliseconds(net, s.observed))
			r.Populations = append(r.Populations, Rate{Name: p.Name, Neurons: p.Size, Spikes: s.spikes[i], RateHz: rate})
		}
	}
	if chip, ok := s.engine.(interface{ Report() emulator.Report }); ok {
		report := chip.Report()
		r.Report = &report
		r.Warnings = append(slices.Clip(r.Warnings), report.Warnings...)
	}
	return r
}

func (s *simulation) close() {
	s.Close()
	s.engine = nil
	s.collect()
}

// collect hands a large network's garbage back at once, so that it does not
// add to the next peak.
func (s *simulation) collect() {
	if s.cost.size > sideBySideSize {
		debug.FreeOSMemory()
	}
}

// milliseconds converts steps to a time, without the last bits' noise.
func milliseconds(net *network.Network, steps int64) float64 {
	return float64(steps) / (1 / net.Step)
}

func rateHz(spikes int64, neurons int, ms float64) float64 {
	return float64(spikes) * 1000 / (float64(neurons) * ms)
}
