package validate

import (
	"context"
	"fmt"

	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
)

// RunOptions configure one simulation. The observed time and the transient are
// the network's Duration and Transient. Steps count from 1 at the start of the
// transient. Any callback may be nil, and an error from one ends the run.
type RunOptions struct {
	Seed    uint64
	Threads int // 0 means one for each CPU

	// Progress is called often, with a fraction that rises from 0 to 1 in step
	// with the expected time.
	Progress func(stage string, fraction float64)
	// OnSpike gets each spike after the transient, by step, population and neuron.
	// The population is an index into the network's; spike sources are left out.
	OnSpike func(step int64, population, neuron int) error
	// OnVoltage gets the voltages of the Probes after each observed step. It must
	// not keep the slice.
	OnVoltage func(step int64, mV []float64) error
	Probes    []Probe
	// OnCycles is that of [emulator.Options].
	OnCycles func(step int64, cycles []int64)
}

// A Probe names a neuron whose voltage is recorded.
type Probe struct {
	Population int // index into the network's Populations
	Neuron     int // counted from 0 in the population
}

// A RunResult describes one finished simulation.
type RunResult struct {
	Seed            uint64  `json:"seed"`
	Neurons         int     `json:"neurons"` // without the spike sources
	Synapses        int64   `json:"synapses"`
	BuildSeconds    float64 `json:"build_seconds"`
	SimulateSeconds float64 `json:"simulate_seconds"` // wall time, with the transient
	ModelSeconds    float64 `json:"model_seconds"`    // with the transient
	Populations     []Rate  `json:"populations"`      // without the spike sources

	// Report holds a chip's counters and cycles, and is nil for the golden model.
	*emulator.Report
	// Memory and Misfits are the budget and the [hw.Image.Misfits] of a chip's
	// image, and are nil for the golden model.
	Memory  *hw.Budget    `json:"-"`
	Misfits []hw.FitError `json:"-"`
	// Warnings are those of compiling the chip's image, then those of running it.
	Warnings []string `json:"warnings,omitempty"`
}

// A Rate is the mean firing rate of a population after the transient.
type Rate struct {
	Name    string  `json:"name"`
	Neurons int     `json:"neurons"`
	Spikes  int64   `json:"spikes"`
	RateHz  float64 `json:"rate_hz"`
}

// Run simulates a network once, on a chip or, if that is nil, on the golden
// model. A network that does not fit the chip gives a [*hw.FitError].
func Run(ctx context.Context, net *network.Network, chip *hw.Chip, opts RunOptions) (*RunResult, error) {
	inst, err := net.Instance(opts.Seed)
	if err != nil {
		return nil, err
	}
	probed, err := probeIDs(inst, opts.Probes)
	if err != nil {
		return nil, err
	}
	stage := "building"
	progress := func(fraction float64) {
		if opts.Progress != nil {
			opts.Progress(stage, fraction)
		}
	}
	sim, err := setup{inst: inst, chip: chip, threads: opts.Threads, progress: progress, onCycles: opts.OnCycles}.start(ctx)
	if err != nil {
		return nil, err
	}
	defer sim.close()
	stage = "simulating"
	if err := record(ctx, sim, probed, opts); err != nil {
		return nil, err
	}
	return sim.result(), nil
}

// record takes a simulation to its end, and feeds the callbacks.
func record(ctx context.Context, sim *simulation, probed []uint32, opts RunOptions) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var failed error
	emit := func(step int64, fired []uint32) {
		if opts.OnSpike == nil || step <= sim.transient {
			return
		}
		sim.eachSpike(fired, func(pop, neuron int) {
			if failed != nil {
				return
			}
			if failed = opts.OnSpike(step, pop, neuron); failed != nil {
				stop(failed)
			}
		})
	}
	if opts.OnVoltage != nil && len(probed) > 0 {
		mV := make([]float64, len(probed))
		for step := sim.transient + 1; step <= sim.end(); step++ {
			if err := sim.advance(ctx, step, emit); err != nil {
				return err
			}
			for i, id := range probed {
				mV[i] = sim.Voltage(id)
			}
			if err := opts.OnVoltage(step, mV); err != nil {
				return err
			}
		}
	}
	if err := sim.advance(ctx, sim.end(), emit); err != nil {
		return err
	}
	return failed
}

func probeIDs(inst *network.Instance, probes []Probe) ([]uint32, error) {
	pops := inst.Network().Populations
	ids := make([]uint32, len(probes))
	for i, probe := range probes {
		if probe.Population < 0 || probe.Population >= len(pops) {
			return nil, fmt.Errorf("no voltage of population %d: the network has %d", probe.Population, len(pops))
		}
		switch p := pops[probe.Population]; {
		case p.Source:
			return nil, fmt.Errorf("no voltage of %s: it is a spike source", p.Name)
		case probe.Neuron < 0 || probe.Neuron >= p.Size:
			return nil, fmt.Errorf("no voltage of %s:%d: its neurons are 0 to %d", p.Name, probe.Neuron, p.Size-1)
		}
		ids[i] = inst.First(probe.Population) + uint32(probe.Neuron)
	}
	return ids, nil
}
