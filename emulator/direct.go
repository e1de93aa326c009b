package emulator

import (
	"math"
	"slices"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/lif"
)

// isDirect reports whether a chip computes as the golden model does, from
// neurons that start without current and ready to fire.
func isDirect(img *hw.Image) bool {
	path := &img.Datapath
	if img.Chip.State.Scheme != hw.ExactScheme || img.Chip.Ring.Format.Bare > 0 || img.Chip.Mismatch.Noise > 0 ||
		path.Voltage.Kind != fixedpoint.Float64 || path.Current.Kind != fixedpoint.Float64 {
		return false
	}
	return !slices.ContainsFunc(img.NeuronCores(), func(c hw.Core) bool {
		m := c.Memory("state")
		for _, f := range m.Fields {
			for i := 0; f.Name != "voltage" && i < m.Depth; i++ {
				if m.Get(i, f) != 0 {
					return true
				}
			}
		}
		return false
	})
}

// A directBlock implements neurons that neither round nor saturate.
type directBlock struct {
	*lif.Block
	lastSpike map[uint32]int64
}

func newDirectBlock(m *Machine, cores []*core) (neurons, []float64, error) {
	groups := make([]lif.Group, len(cores))
	for i, c := range cores {
		groups[i] = directGroup(m.img, c)
	}
	block, err := lif.New(groups)
	if err != nil {
		return nil, nil, err
	}
	m.closers = append(m.closers, block.Close)
	for _, c := range cores {
		for i := range uint32(c.Neurons) {
			ex, in := block.Accumulators(c.id + i)
			c.sums = append(c.sums, [2]uint32{ex, in})
		}
	}
	return &directBlock{block, map[uint32]int64{}}, block.Currents(), nil
}

func directGroup(img *hw.Image, c *core) lif.Group {
	p, state := parameters{memory: c.params, drive: img.Drive(c.Core)}, c.Memory("state")
	weights := p.driveWeights()
	return lif.Group{
		First: c.id, Size: c.Neurons,
		Input: lif.Input{Key: p.drive.Key, Offset: uint32(c.First), Table: p.drive.Thresholds, Weight: weights[0] - weights[1]},
		Neuron: func(i int) (lif.Params, float64) {
			p.addr = min(i, p.memory.Depth-1)
			return lif.Params{
				Keep: p.value("decay_v"), Drive: p.value("bias"),
				GainEx: p.value("gain_ex"), GainIn: p.value("gain_in"),
				DecayEx: p.value("decay_ex"), DecayIn: p.value("decay_in"),
				Threshold: p.value("threshold"), Reset: p.value("reset"), Refractory: p.raw("refractory"),
			}, state.Value(i, state.Field("voltage"))
		},
	}
}

func (b *directBlock) update(step int64, fired []uint32) []uint32 {
	before := len(fired)
	fired = b.Update(step, fired)
	for _, id := range fired[before:] {
		b.lastSpike[id] = step
	}
	return fired
}

func (b *directBlock) state(c *core, i int, step int64) stateWord {
	id, sums := c.id+uint32(i), c.sums[i]
	ex, in := b.Currents()[sums[0]], 0-b.Currents()[sums[1]]
	if sums[0] == sums[1] {
		ex, in = max(ex, 0), max(in, 0)
	}
	word := stateWord{voltage: math.Float64bits(b.Voltage(id)), current: [2]uint64{math.Float64bits(ex), math.Float64bits(in)}}
	if last, ok := b.lastSpike[id]; ok {
		p := parameters{memory: c.params}
		p.addr = min(i, p.memory.Depth-1)
		word.refractory = uint64(max(last+p.raw("refractory")-step, 0))
	}
	return word
}

func (b *directBlock) direct() bool { return true }

func (b *directBlock) countClips([]kernel.Clips) {}
