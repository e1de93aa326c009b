package rtlgen

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
)

// record runs img on the emulator, fills the tables of what is expected and the
// losses, and returns the spikes.
func (v *Vectors) record(ctx context.Context, img *hw.Image, input []network.Event, threads int, progress func(float64)) (spikes []network.Event, err error) {
	m, err := emulator.New(ctx, img, input, emulator.Options{Threads: threads, Progress: func(done float64) { progress(done / 2) }})
	if err != nil {
		return nil, err
	}
	defer m.Close()
	collect := func(step int64, fired []uint32) {
		for _, id := range fired {
			spikes = append(spikes, network.Event{Step: step, Neuron: id})
		}
	}
	dropped := make([]int64, len(img.Cores))
	for step := 0; step <= v.Steps; step++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		m.Advance(min(step, 1), collect) // step 0 only carries the input of time 0
		if err := cmp.Or(m.Err(), v.recordCycles(m, step, dropped)); err != nil {
			return nil, err
		}
		if v.keepsState(step) {
			v.recordState(m, img, step)
		}
		progress((1 + float64(step)/float64(v.Steps)) / 2)
	}
	putEvents(v.table(spikesTable), img, spikes)
	report := m.Report()
	v.Counters, v.Warnings = &report.Counters, report.Warnings
	return spikes, nil
}

// recordCycles also brings dropped, each core's count since time 0, up to date.
func (v *Vectors) recordCycles(m *emulator.Machine, step int, dropped []int64) error {
	table, now := v.table(cyclesTable), m.Dropped()
	for core, cycles := range m.Cycles() {
		if cycles > math.MaxUint32 {
			return fmt.Errorf("core %d takes %d cycles in step %d, and test vectors count to 2^32", core, cycles, step)
		}
		table.Set(step*len(dropped)+core, cyclesField, uint64(cycles))
		table.Set(step*len(dropped)+core, droppedField, uint64(now[core]-dropped[core]))
	}
	copy(dropped, now)
	return nil
}

func (v *Vectors) recordState(m *emulator.Machine, img *hw.Image, step int) {
	table := v.table(stateTable)
	addr := v.sample(step) * heldNeurons(img)
	for core := range img.NeuronCores() {
		state := m.State(core)
		word := newWord(state)
		for i := range state.Depth {
			state.Word(i, word)
			table.SetWord(addr, word)
			addr++
		}
	}
}
