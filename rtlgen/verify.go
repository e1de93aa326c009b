package rtlgen

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/names/mem"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/rtlgen/internal/rtl"
)

// VerifyOptions adjust Verify.
type VerifyOptions struct {
	Threads  int                                  // 0 means one for each CPU
	Progress func(stage string, fraction float64) // may be nil
}

// A Mismatch is the first place where a design departs from its test vectors.
type Mismatch struct {
	Step   int    `json:"step"`            // -1 if only the totals differ
	Cycle  *int64 `json:"cycle,omitempty"` // from the step's tick, if the Verilog showed it
	Core   int    `json:"core"`
	Signal string `json:"signal"` // as "state[3].voltage", "spike[3]", "cycles" or "dropped"
	Got    string `json:"got"`
	Want   string `json:"want"`
}

func (m *Mismatch) Error() string {
	if m.Cycle != nil {
		return (&rtl.Mismatch{Step: m.Step, Cycle: *m.Cycle, Core: m.Core, Signal: m.Signal, Got: m.Got, Want: m.Want}).Error()
	}
	when := fmt.Sprint("step ", m.Step)
	if m.Step < 0 {
		when = "if every neuron spiked"
	}
	return fmt.Sprintf("%s, core %d: %s is %s, and the vectors expect %s", when, m.Core, m.Signal, m.Got, m.Want)
}

// ErrNoVectors is the error of verifying an export that has no test vectors.
var ErrNoVectors = errors.New("the export has no test vectors; export again with a --duration above 0")

// Verify runs the design on the emulator with the vectors' input. It returns a
// [*Mismatch] unless every spike, state, cycle count and total is as they expect, and
// a [*DamageError] if the memories cannot be run at all, or if a header, module or
// build file is missing or cut short.
func (d *Design) Verify(ctx context.Context, opts VerifyOptions) error {
	if err := d.verifiable(); err != nil {
		return err
	}
	want := d.Manifest.Vectors
	got := blankVectors(d.Image, want.Steps, want.StateEvery)
	spikes, err := got.record(ctx, d.Image, d.input, opts.Threads, stage(opts.Progress, "emulating", 0, 1))
	if err != nil {
		return d.cannotRun(ctx, err)
	}
	var first *Mismatch
	for _, m := range []*Mismatch{ // in the order of a step's work
		spikeMismatch(d.Image, spikes, d.spikes),
		stateMismatch(d.Image, got, want),
		cyclesMismatch(d.Image, got, want),
	} {
		if m != nil && (first == nil || m.Step < first.Step) {
			first = m
		}
	}
	if first == nil {
		want.Counters, want.Warnings = got.Counters, got.Warnings
		return d.verifyTotals(ctx)
	}
	return first
}

func (d *Design) verifiable() error {
	if d.incomplete == nil && d.Manifest.Vectors == nil {
		return ErrNoVectors
	}
	return d.incomplete
}

// cannotRun blames the memories for an error in decoding them.
func (d *Design) cannotRun(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return &DamageError{File: d.dir, Err: fmt.Errorf("the memories cannot be run: %w", err)}
}

func spikeMismatch(img *hw.Image, got, want []network.Event) *Mismatch {
	i := 0
	for i < min(len(got), len(want)) && got[i] == want[i] {
		i++
	}
	var spike network.Event
	m := new(Mismatch)
	switch {
	case i == len(got) && i == len(want):
		return nil
	case i == len(want) || i < len(got) && compareEvents(got[i], want[i]) < 0:
		spike, m.Got, m.Want = got[i], "1", "0"
	default:
		spike, m.Got, m.Want = want[i], "0", "1"
	}
	pop := img.PopulationOf(int(spike.Neuron))
	index := int(spike.Neuron) - img.Populations[pop].First
	m.Step, m.Core = int(spike.Step), coreOf(img, pop, index)
	m.Signal = fmt.Sprintf("spike[%d]", index-img.Cores[m.Core].First)
	return m
}

func stateMismatch(img *hw.Image, got, want *Vectors) *Mismatch {
	addr := firstDifference(got.table(stateTable), want.table(stateTable))
	neurons := heldNeurons(img)
	if addr == got.table(stateTable).Depth {
		return nil
	}
	core, neuron := heldNeuron(img, addr%neurons)
	m := &Mismatch{Step: min((addr/neurons+1)*want.StateEvery, want.Steps), Core: core}
	m.describe(fmt.Sprintf("state[%d].", neuron), img.Cores[core].Memory(mem.State).Fields, got.table(stateTable), want.table(stateTable), addr)
	return m
}

func cyclesMismatch(img *hw.Image, got, want *Vectors) *Mismatch {
	addr := firstDifference(got.table(cyclesTable), want.table(cyclesTable))
	if addr == got.table(cyclesTable).Depth {
		return nil
	}
	m := &Mismatch{Step: addr / len(img.Cores), Core: addr % len(img.Cores)}
	m.describe("", got.table(cyclesTable).Fields, got.table(cyclesTable), want.table(cyclesTable), addr)
	return m
}

// describe names the first field in which two words differ, with its values.
func (m *Mismatch) describe(prefix string, fields []hw.Field, got, want *hw.Memory, addr int) {
	i := slices.IndexFunc(fields, func(f hw.Field) bool { return got.Get(addr, f) != want.Get(addr, f) })
	if i < 0 {
		m.Signal, m.Got, m.Want = prefix+"word", hexWord(got, addr), hexWord(want, addr)
		return
	}
	f := fields[i]
	m.Signal, m.Got, m.Want = prefix+f.Name, rtl.Describe(got.Get(addr, f), f), rtl.Describe(want.Get(addr, f), f)
}

// Coverage says how much of a design its test vectors exercise. A synapse acts
// only when its source spikes, so those of silent neurons are checked by their
// totals alone.
type Coverage struct {
	Steps       int `json:"steps"`
	InputSpikes int `json:"input_spikes"`
	Spikes      int `json:"spikes"`
	Neurons     int `json:"neurons"` // spike sources included
	Silent      int `json:"silent_neurons"`
}

// Coverage is zero for a design without vectors.
func (d *Design) Coverage() Coverage {
	if d.Image == nil || d.Manifest.Vectors == nil {
		return Coverage{}
	}
	spiked := map[uint32]bool{}
	for _, e := range slices.Concat(d.input, d.spikes) {
		spiked[e.Neuron] = true
	}
	n := d.Image.Neurons()
	return Coverage{d.Manifest.Vectors.Steps, len(d.input), len(d.spikes), n, n - len(spiked)}
}
