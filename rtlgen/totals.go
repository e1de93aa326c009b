package rtlgen

import (
	"context"
	"fmt"
	"math"

	"github.com/spikefit/spikefit/hw"
)

// A run exercises only the synapses whose sources spike. The totals cover the
// rest: they say what each neuron would receive if every neuron spiked once.
// Each sum wraps at the width of its field.
var totalsFields = []hw.Field{
	{Name: "excitatory", Offset: 0, Width: 64},
	{Name: "inhibitory", Offset: 64, Width: 64},
	{Name: "delays", Offset: 128, Width: 32},
	{Name: "sources", Offset: 160, Width: 32},
}

const totalsWidth = 192

type totals struct{ excitatory, inhibitory, delays, sources uint64 }

// A row is what one spike does in one core.
type row struct {
	population, index int // of the spike's source
	waited            int // steps that it has spent in delay stages
	synapses          []hw.Synapse
}

// eachRow decodes every row of a neuron core. visit must not keep the synapses.
func eachRow(img *hw.Image, core int, visit func(row)) error {
	rows, err := img.Rows(core)
	if err != nil {
		return err
	}
	var r row
	for group := range img.Groups() {
		r.population, r.waited = group%len(img.Populations), group/len(img.Populations)<<img.Datapath.DelayBits
		for r.index = 0; r.index < img.Populations[r.population].Size && rows.Takes(group); r.index++ {
			if r.synapses, err = rows.Row(r.synapses[:0], group, r.index); err != nil {
				return fmt.Errorf("core %d: %w", core, err)
			}
			visit(r)
		}
	}
	return nil
}

func coreTotals(img *hw.Image, core int) ([]totals, error) {
	all, floats := make([]totals, img.Cores[core].Neurons), img.Chip.Ring.Format.Format.IsFloat()
	err := eachRow(img, core, func(r row) {
		source := uint64(img.Populations[r.population].First + r.index)
		for _, s := range r.synapses {
			weight := math.Float64bits(s.Weight)
			if !floats && s.Weight < 1<<63 { // beyond that, the conversion depends on the CPU
				weight = uint64(int64(s.Weight))
			}
			t := &all[s.Target]
			if s.Inhibitory {
				t.inhibitory += weight
			} else {
				t.excitatory += weight
			}
			t.delays += uint64(r.waited + int(s.Delay))
			t.sources += source
		}
	})
	return all, err
}

func (v *Vectors) recordTotals(ctx context.Context, img *hw.Image) error {
	addr := 0
	for core := range img.NeuronCores() {
		all, err := coreTotals(img, core)
		if err != nil {
			return err
		}
		for _, t := range all {
			for i, sum := range []uint64{t.excitatory, t.inhibitory, t.delays, t.sources} {
				v.table(totalsTable).Set(addr, totalsFields[i], sum)
			}
			addr++
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// verifyTotals finds a change in a synapse that the run did not use.
func (d *Design) verifyTotals(ctx context.Context) error {
	want := d.Manifest.Vectors
	got := blankVectors(d.Image, want.Steps, want.StateEvery)
	if err := got.recordTotals(ctx, d.Image); err != nil {
		return d.cannotRun(ctx, err)
	}
	addr := firstDifference(got.table(totalsTable), want.table(totalsTable))
	if addr == got.table(totalsTable).Depth {
		return nil
	}
	core, neuron := heldNeuron(d.Image, addr)
	m := &Mismatch{Step: -1, Core: core}
	m.describe(fmt.Sprintf("totals[%d].", neuron), totalsFields, got.table(totalsTable), want.table(totalsTable), addr)
	return m
}
