package hw

import (
	"fmt"

	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/names/mem"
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
	var b mapping.Traffic
	for i, p := range net.Projections {
		b.Events += rates[p.From] * float64(mapping.ExpectedSynapses(net, i)) * img.keptShare(p)
	}
	spikes := img.senderCounts()
	for group := range spikes {
		spikes[group] *= rates[group%len(rates)]
	}
	for i := range img.NeuronCores() {
		core, err := img.open(i)
		if err != nil {
			return Bandwidth{}, fmt.Errorf("core %d: %w", i, err)
		}
		core.AddTraffic(&b, spikes)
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
		stages := core.Memory(mem.Stages)
		for i := range core.Neurons {
			mask := stages.Get(i, field.Of(stages, field.Resend))
			for stage := 1; stage < img.Datapath.Stages; stage++ {
				counts[stage*len(img.Populations)+core.Population] += float64(mask >> (stage - 1) & 1)
			}
		}
	}
	return counts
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
