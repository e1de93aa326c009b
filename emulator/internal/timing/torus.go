package timing

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/hw"
)

// A tree is the way that the packets of one group take from one node.
type tree struct {
	hops  []hop   // each after the one that leads to it
	chips []int32 // that have a core for them
}

type hop struct{ from, to, link int32 } // link counts through all nodes

// traceRoutes follows the routers' tables for every packet that can be sent,
// and checks that each reaches the cores that have rows for it.
func (p *Plan) traceRoutes() error {
	p.trees = map[[2]int32]*tree{}
	for key := range uint32(len(p.senders) * p.img.Datapath.Stages) {
		spike := p.Packet(key)
		if !p.Sent(spike) || p.trees[[2]int32{spike.node, spike.Group}] != nil {
			continue
		}
		t, reached := new(tree), map[[2]int]bool{}
		hops, err := p.img.Trace(int(spike.node), int(spike.Group), func(chip, slot int) {
			reached[[2]int{chip, slot}] = true
			t.chips = append(t.chips, int32(chip))
		})
		if err != nil {
			return err
		}
		for _, c := range p.cores {
			for _, i := range p.teams[c.number] {
				if server := &p.img.Cores[i]; c.rows.Takes(int(spike.Group)) && !reached[[2]int{server.Chip, server.Slot}] {
					return fmt.Errorf("the routes of group %d from node %d miss core %d, which has rows for it", spike.Group, spike.node, i)
				}
			}
		}
		for _, h := range hops {
			t.hops = append(t.hops, hop{int32(h.From), int32(h.To), int32(h.From*hw.Links + h.Link)})
		}
		t.chips = slices.Compact(t.chips)
		p.trees[[2]int32{spike.node, spike.Group}] = t
	}
	return nil
}

// A torus sends each packet down its tree, in the order in which they start.
// Every part follows all packets, since all compete for the links.
type torus struct {
	plan    *Plan
	links   []link
	reached []Cycle // for each node, when the packet under way leaves its router
	doors   []door  // for each node
	order   []int32

	reinjected int64
}

// A link is idle at each tick.
type link struct {
	free, freeAgain Cycle // when it can take the next packet, and the next reinjected one
	packets         int64 // in this step
	total, peak     int64
}

type door struct {
	wanted        bool // the part has a core on this chip
	arrived, lost []arrival
}

// never is when a lost packet arrives.
const never = -1

func newTorus(p *Plan, servers []*server) *torus {
	nodes := p.img.Torus.Nodes()
	t := &torus{plan: p, links: make([]link, nodes*hw.Links), reached: make([]Cycle, nodes), doors: make([]door, nodes)}
	for _, s := range servers {
		t.doors[s.chip].wanted = true
	}
	return t
}

func (t *torus) carry(packets []Packet) {
	t.order = t.order[:0]
	for i := range packets {
		t.order = append(t.order, int32(i))
	}
	slices.SortFunc(t.order, func(a, b int32) int {
		return cmp.Or(cmp.Compare(packets[a].cycle, packets[b].cycle), cmp.Compare(a, b))
	})
	for i := range t.doors {
		t.doors[i].arrived, t.doors[i].lost = t.doors[i].arrived[:0], t.doors[i].lost[:0]
	}
	for _, i := range t.order {
		spike := &packets[i]
		route := t.plan.trees[[2]int32{spike.node, spike.Group}]
		t.travel(spike, route.hops)
		for _, chip := range route.chips {
			if d := &t.doors[chip]; d.wanted {
				d.add(arrival{t.reached[chip], spike.Key, spike.Group, i})
			}
		}
	}
	for i := range t.links {
		l := &t.links[i]
		*l = link{total: l.total + l.packets, peak: max(l.peak, l.packets)}
	}
}

// travel works out when a packet reaches each node of its tree.
func (t *torus) travel(spike *Packet, hops []hop) {
	spec := &t.plan.img.Chip.Fabric
	interval, latency, wait := Cycle(spec.Interval), Cycle(spec.Latency), Cycle(spec.Wait)
	t.reached[spike.node] = spike.cycle + latency
	for _, h := range hops {
		ready, l := t.reached[h.from], &t.links[h.link]
		start := max(ready, l.free)
		switch dumped := wait > 0 && start-ready > wait; {
		case ready == never || dumped && spec.Reinject == 0:
			t.reached[h.to] = never
			continue
		case dumped:
			start = max(start, ready+wait+Cycle(spec.Reinject), l.freeAgain)
			l.freeAgain = start + interval
			t.reinjected++
		default:
			l.free = start + interval
		}
		l.packets++
		t.reached[h.to] = start + interval + latency
	}
}

// add keeps the arrivals sorted; those of one cycle stay in the order of their start.
func (d *door) add(a arrival) {
	if a.cycle == never {
		d.lost = append(d.lost, a)
		return
	}
	i := len(d.arrived)
	d.arrived = append(d.arrived, a)
	for ; i > 0 && d.arrived[i-1].cycle > a.cycle; i-- {
		d.arrived[i] = d.arrived[i-1]
	}
	d.arrived[i] = a
}

func (t *torus) at(chip int) (arrived, lost []arrival) {
	return t.doors[chip].arrived, t.doors[chip].lost
}

func (t *torus) report(r *Summary, steps Step) {
	r.Reinjected = t.reinjected
	busiest := 0
	for i, l := range t.links {
		if l.total > t.links[busiest].total {
			busiest = i
		}
	}
	if l := t.links[busiest]; l.total > 0 {
		directions := [hw.Links]string{"east", "north-east", "north", "west", "south-west", "south"}
		r.Link = t.plan.link(fmt.Sprintf("chip %d %s", busiest/hw.Links, directions[busiest%hw.Links]), l.total, l.peak, steps)
	}
}
