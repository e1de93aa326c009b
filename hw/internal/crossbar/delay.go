package crossbar

import (
	"math"

	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/rng"
)

// spreadLimit is the number of deviations at which a route's spread is cut off.
const spreadLimit = 4

// A routeMap gives the delays of a chip whose routes set them. The chips fill a
// square grid row by row. A bus starts on the chip of its first neuron, and the
// bus of a spike source on the chip that it goes to.
type routeMap struct {
	img     *view.Image
	address addressing
	perChip int   // cores
	side    int   // chips
	first   []int // each population's first core
}

func newRouteMap(img *view.Image) *routeMap {
	r := &routeMap{img: img, address: addressingOf(img), perChip: img.Chip.Chips.Cores}
	cores := 0
	for _, p := range img.Populations {
		r.first = append(r.first, cores)
		if !p.Source {
			cores += ints.CeilDiv(p.Size, coreNeurons(img.Chip))
		}
	}
	if r.perChip == 0 {
		r.perChip = max(cores, 1)
	}
	r.side = max(1, int(math.Ceil(math.Sqrt(float64(ints.CeilDiv(cores, r.perChip))))))
	return r
}

// delay returns the steps that a source's spikes take to a core.
func (r *routeMap) delay(pop, index, core int) int {
	from, to := core/r.perChip, core/r.perChip
	if !r.img.Populations[pop].Source {
		from = (r.first[pop] + (index-index%r.address.sources)/coreNeurons(r.img.Chip)) / r.perChip
	}
	across, down := from%r.side-to%r.side, from/r.side-to/r.side
	random := rng.New(rng.Key(r.img.Seed, rng.Mismatch, mapping.OfRoute, uint64(r.address.bus(pop, index)), uint64(core)))
	return r.steps(1+max(across, -across)+max(down, -down), max(-spreadLimit, min(random.Normal(), spreadLimit)))
}

// longest returns the steps that no route exceeds.
func (r *routeMap) longest() int { return r.steps(2*r.side-1, spreadLimit) }

func (r *routeMap) steps(chips int, deviations float64) int {
	s := &r.img.Chip.Crossbar
	ms := s.Delay + float64(s.HopDelay*float64(chips)) + float64(s.DelaySpread*deviations)
	return int(max(1, min(math.Round(ms/r.img.Step), math.MaxInt32)))
}
