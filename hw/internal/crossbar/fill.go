package crossbar

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/packed"
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/names/mem"
	"github.com/spikefit/spikefit/internal/rng"
	"github.com/spikefit/spikefit/network"
)

// A filler is one worker's means to write rows.
type filler struct {
	grid       []int32 // for each place in a batch's rows, 1 + the entry that it holds, or 0
	magnitudes []float64
	random     rng.Stream
	records    []weights.Record
	err        error
}

func (x *mapper) Fill(ctx context.Context) error {
	var need float64
	var memories []*memory.Memory
	for _, core := range x.Img.NeuronCores() {
		for _, m := range core.Memories {
			if m.Name == mem.Synapses || m.Name == mem.Tables {
				need, memories = need+float64(m.Bits())/8, append(memories, m)
			}
		}
	}
	if err := bigmem.Check(bigmem.Bytes(need), fmt.Sprintf("the image of %s on %s", x.Net.Name, x.Chip.Name)); err != nil {
		return err
	}
	for _, m := range memories {
		shape.Allocate(m)
	}
	workers := x.newWorkers()
	for i := range workers {
		workers[i].records = x.Weights.NewRecords()
	}
	err := x.Walk(ctx, true, 0.4, 1, x.gather(func(worker int, b *bus, rows [][]network.Synapse) {
		source := x.Img.Populations[b.pop].First + b.first
		workers[worker].random = rng.New(rng.Key(x.Img.Seed, rng.Assignment, uint64(source)))
		x.batches(&workers[worker], b, rows, x.fillBatch)
	}))
	for i := range workers {
		x.Weights.AddRecords(workers[i].records)
		err = cmp.Or(err, workers[i].err)
	}
	return err
}

// fillBatch writes the rows of a batch. A neuron's synapses take its places in
// turn; if there may be too few, the turns are drawn by lot.
func (x *mapper) fillBatch(w *busWorker, t batch) {
	if x.spec.lossy() {
		lots := rng.New(rng.Key(x.Img.Seed, rng.Placement, mapping.OfSynapses, uint64(t.class), uint64(t.bundle)))
		for i := len(t.entries) - 1; i > 0; i-- {
			j := lots.Below(uint32(i + 1))
			t.entries[i], t.entries[j] = t.entries[j], t.entries[i]
		}
	}
	strands, width := t.strandsOf(), x.spec.width()
	columns := func(s *strand) int { return x.spec.columns(x.Img.Cores[s.core].Neurons) }
	starts := make([]int, len(strands)+1) // in the grid
	for i := range strands {
		starts[i+1] = starts[i] + int(strands[i].rows)*columns(&strands[i])
		w.perCore[strands[i].core] = int32(i)
	}
	w.grid = append(w.grid[:0], make([]int32, starts[len(strands)])...)
	for n, e := range t.entries {
		i := w.perCore[x.CoreOf[e.target]]
		s, turn := &strands[i], int(w.counts[e.target])
		if w.counts[e.target]++; turn/width < int(s.rows) {
			w.grid[starts[i]+turn/width*columns(s)+(int(e.target)-x.firstNeuron(s.core))*width+turn%width] = int32(n + 1)
		}
	}
	for i := range strands {
		s := &strands[i]
		for row := range int(s.rows) {
			x.fillRow(w, t, s.core, int(s.first)+row, w.grid[starts[i]+row*columns(s):][:columns(s)])
		}
		clear(x.neuronsOf(s.core, w.counts))
		w.perCore[s.core] = 0
	}
}

func (x *mapper) fillRow(w *busWorker, t batch, core int32, row int, places []int32) {
	k := x.coderOf(core, t.class)
	if k == nil {
		if k = x.fillRowTable(w, t, core, row, places); k == nil {
			return
		}
	}
	word, class, m := &x.word, &x.Weights.Classes[t.class], x.Img.Cores[core].Memory(mem.Synapses)
	lowBits := uint(word.label.Width + word.used.Width + word.delay.Width)
	delayMask := 1<<word.delay.Width - 1
	out := packed.Of(m).Bits.AppendAt(row * len(places) * m.Width)
	for _, n := range places {
		var low, weight uint64
		if n > 0 {
			e := &t.entries[n-1]
			low = uint64(int(e.label) | word.used.Width<<word.used.Offset | min(int(e.delay), x.longest)&delayMask<<word.delay.Offset)
			weight = k.Code(class.Raised(e.magnitude), &w.random, &w.records[t.class])
		}
		out.Put(low, lowBits)
		out.Put(0, uint(word.spare.Width))
		out.Put(weight, uint(word.weight.Width))
	}
	out.Flush()
}

// fillRowTable makes and stores a row's own table or scale. It returns nil
// after a failure.
func (x *mapper) fillRowTable(w *busWorker, t batch, core int32, row int, places []int32) *weights.Coder {
	w.magnitudes = w.magnitudes[:0]
	for _, n := range places {
		if n > 0 {
			w.magnitudes = append(w.magnitudes, x.Weights.Classes[t.class].Raised(t.entries[n-1].magnitude))
		}
	}
	k, err := x.Weights.SampleCoder(x.Img.Cores[core].Population, int(t.class%2), w.magnitudes, slices.Max(w.magnitudes))
	if err != nil {
		w.err = cmp.Or(w.err, err)
		return nil
	}
	k.Store(x.Img.Cores[core].Memory(mem.Tables), row*x.Img.Datapath.Entries)
	return k
}
