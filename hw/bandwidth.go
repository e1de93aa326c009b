package hw

import (
	"fmt"
	"math"

	"github.com/spikefit/spikefit/network"
)

// Bandwidth is the mean traffic of the synapse memories, for each second of the
// chip's wall time.
type Bandwidth struct {
	Events float64 `json:"events_per_second"` // synapses that a spike reaches
	Rows   float64 `json:"rows_per_second"`   // rows that are looked up, empty ones included
	Bits   float64 `json:"bits_per_second"`   // read from rows and their index
}

// Bandwidth returns the traffic when the neurons of each population of net, from
// which img was made, fire at the given rate in Hz. An indexed row takes its
// synapses and two words of the index; a padded row or a crossbar's is read whole.
func (img *Image) Bandwidth(net *network.Network, rates []float64) (Bandwidth, error) {
	if len(rates) != len(img.Populations) {
		return Bandwidth{}, fmt.Errorf("got %d rates for %d populations", len(rates), len(img.Populations))
	}
	var b Bandwidth
	for i, p := range net.Projections {
		b.Events += rates[p.From] * float64(expectedSynapses(net, i)) * img.keptShare(p)
	}
	spikes := img.senderCounts()
	for group := range spikes {
		spikes[group] *= rates[group%len(rates)]
	}
	for i, core := range img.NeuronCores() {
		if img.Chip.Core.Kind == CrossbarCore {
			b.addCrossbar(img, i, spikes)
			continue
		}
		synapses, index, blocks := core.Memory("synapses"), core.Memory("row_index"), core.Memory("blocks")
		if i == 0 && index != nil {
			b.Bits += b.Events * float64(synapses.Width)
		}
		for addr, group := range img.takes(i) {
			b.Rows += spikes[group]
			if index != nil {
				b.Bits += spikes[group] * float64(2*index.Width)
				continue
			}
			words := img.Chip.Synapses.Header + int(blocks.Get(addr, blocks.Field("length")))
			b.Bits += spikes[group] * float64(words*synapses.Width)
		}
	}
	slowdown := img.Chip.Slowdown
	return Bandwidth{b.Events / slowdown, b.Rows / slowdown, b.Bits / slowdown}, nil
}

// senderCounts returns how many neurons send spikes in each group.
func (img *Image) senderCounts() []float64 {
	counts := make([]float64, img.Groups())
	for pop, p := range img.Populations {
		counts[pop] = float64(p.Size)
	}
	for _, core := range img.Cores {
		if core.Role != DelayRole {
			continue
		}
		stages := core.Memory("stages")
		for i := range core.Neurons {
			mask := stages.Get(i, stages.Fields[0])
			for stage := 1; stage < img.Datapath.Stages; stage++ {
				counts[stage*len(img.Populations)+core.Population] += float64(mask >> (stage - 1) & 1)
			}
		}
	}
	return counts
}

// expectedSynapses returns the mean number of synapses of one projection.
func expectedSynapses(net *network.Network, projection int) int64 {
	alone := network.Network{Populations: net.Populations, Projections: net.Projections[projection : projection+1]}
	return alone.ExpectedSynapses()
}

// addCrossbar adds what a crossbar core reads, given each group's spikes per
// second: two words of the index, and each driven row whole.
func (b *Bandwidth) addCrossbar(img *Image, number int, spikes []float64) {
	core, address := &img.Cores[number], img.addressing()
	blocks, index := core.Memory("blocks"), core.Memory("row_index")
	rowBits := core.Memory("rows").Width + img.Chip.Crossbar.Columns(core.Neurons)*core.Memory("synapses").Width
	for _, group := range img.takes(number) {
		first, size := int(blocks.Get(group, blocks.Fields[0])), img.Populations[group].Size
		start := func(bundle int) float64 { return float64(index.Get(first+bundle, index.Fields[0])) }
		whole := size / address.sources * address.bundles // bundles of the full buses
		driven := (start(whole) - start(0)) * float64(address.sources) / float64(address.bundles)
		driven += (start(address.bundlesOf(group)) - start(whole)) * math.Max(1, float64(size%address.sources)/float64(address.bundles))
		b.Rows += spikes[group] * driven / float64(size)
		b.Bits += spikes[group] * (float64(2*index.Width) + driven/float64(size)*float64(rowBits))
	}
}

// keptShare returns the share of the synapses between a projection's populations
// that are not lost.
func (img *Image) keptShare(p network.Projection) float64 {
	var all, lost int64
	for _, loss := range img.Losses {
		if loss.Projection == img.Populations[p.From].Name+" -> "+img.Populations[p.To].Name {
			all, lost = all+loss.Synapses, lost+loss.LostSynapses
		}
	}
	return 1 - float64(lost)/float64(max(all, 1))
}
