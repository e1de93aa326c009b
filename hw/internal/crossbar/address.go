package crossbar

import (
	"cmp"

	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/internal/ints"
)

// An addressing says how crossbars know the sources. Each population is cut into
// buses, which are numbered through the network. The sources of a bus are dealt
// in turn to its bundles, and a source's label is its place in the bundle.
type addressing struct {
	sources  int   // on one bus
	bundles  int   // on one bus
	firstBus []int // for each population, and the number of buses at the end
}

func addressingOf(img *view.Image) addressing {
	s := img.Chip.Crossbar
	a := addressing{sources: cmp.Or(s.BusSources, 1<<s.LabelBits), firstBus: []int{0}}
	a.bundles = ints.CeilDiv(a.sources, 1<<s.LabelBits)
	for pop, p := range img.Populations {
		a.firstBus = append(a.firstBus, a.firstBus[pop]+ints.CeilDiv(p.Size, a.sources))
	}
	return a
}

// Buses returns, for each neuron and spike source, the event bus that carries its
// spikes to crossbar cores. The numbers ascend.
func Buses(img *view.Image) []int32 {
	address, buses := addressingOf(img), make([]int32, img.Neurons())
	for pop, p := range img.Populations {
		for i := range p.Size {
			buses[p.First+i] = int32(address.bus(pop, i))
		}
	}
	return buses
}

// bus returns the bus that carries a source's spikes.
func (a *addressing) bus(pop, index int) int { return a.firstBus[pop] + index/a.sources }

// locate returns a source's bundle, counted in its population, and its label.
func (a *addressing) locate(index int) (bundle, label int) {
	address := index % a.sources
	return index/a.sources*a.bundles + address%a.bundles, address / a.bundles
}

// bundlesOf returns the number of bundles of a population.
func (a *addressing) bundlesOf(pop int) int {
	return (a.firstBus[pop+1] - a.firstBus[pop]) * a.bundles
}
