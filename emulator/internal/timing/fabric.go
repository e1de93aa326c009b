package timing

import (
	"github.com/spikefit/spikefit/hw"
)

// A fabric works out when a step's packets reach the chips.
type fabric interface {
	// carry sends the packets of a step.
	carry(packets []Packet)
	// at returns the packets that reach a chip, in the order of their arrival,
	// and those that were lost on their way to it.
	at(chip int) (arrived, lost []arrival)
	// report adds what the fabric has counted in so many steps.
	report(r *Summary, steps Step)
}

// An arrival is a packet at the door of a core.
type arrival struct {
	cycle  Cycle
	key    uint32
	group  int32
	packet int32 // its number in the step
}

func (p *Plan) newFabric(servers []*server) fabric {
	if p.img.Chip.Fabric.Kind == hw.TorusFabric {
		return newTorus(p, servers)
	}
	return &bus{plan: p}
}

// A bus broadcasts one packet after another, once all neurons are updated. The
// spikes of the spike sources go last.
type bus struct {
	plan        *Plan
	arrivals    []arrival
	total, peak int64
}

func (b *bus) carry(packets []Packet) {
	img := b.plan.img
	cycle := b.plan.busFrom + Cycle(img.Chip.Fabric.Latency)
	b.arrivals = b.arrivals[:0]
	for _, sources := range [2]bool{false, true} {
		for i, spike := range packets {
			if img.Populations[int(spike.Group)%len(img.Populations)].Source == sources {
				b.arrivals = append(b.arrivals, arrival{cycle, spike.Key, spike.Group, int32(i)})
				cycle += Cycle(img.Chip.Fabric.Interval)
			}
		}
	}
	b.total, b.peak = b.total+int64(len(packets)), max(b.peak, int64(len(packets)))
}

func (b *bus) at(int) (arrived, lost []arrival) { return b.arrivals, nil }

func (b *bus) report(r *Summary, steps Step) { r.Link = b.plan.link("bus", b.total, b.peak, steps) }

// link describes a link that carried so many packets in all and in its busiest step.
func (p *Plan) link(name string, total, peak int64, steps Step) *Link {
	share := float64(p.img.Chip.Fabric.Interval) / float64(p.budget)
	return &Link{
		Name: name, Packets: total, PeakPackets: peak,
		MeanLoad: share * float64(total) / float64(max(steps, 1)), PeakLoad: share * float64(peak),
	}
}
