package route

import (
	"math"
	"slices"

	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/ints"
)

// KeyBits is the width of a packet's key.
const KeyBits = 32

// A route is one router's answer to the packets of one origin and group.
type route struct {
	key   int
	links uint8
	slots []int
}

// packetKey returns the key of the spikes of a group that start at a node,
// without the index.
func packetKey(img *view.Image, origin, group int) int {
	return (origin<<img.Datapath.GroupBits | group) << img.Datapath.IndexBits
}

// Torus lays the chips out on a torus, and writes the routers' tables. takes has,
// for each neuron core, the groups for which it has rows.
func Torus(img *view.Image, takes [][]int) error {
	img.Torus.Width = int(math.Ceil(math.Sqrt(float64(img.Chips))))
	img.Torus.Height = ints.CeilDiv(img.Chips, img.Torus.Width)
	nodes := img.Torus.Nodes()
	if need := ints.BitsFor(packetKey(img, nodes, 0) - 1); need > KeyBits {
		return &image.FitError{
			Resource: "bits in a packet's key", Need: int64(need), Have: KeyBits,
			Remedy: "raise core.neurons, so that fewer chips do",
		}
	}
	if err := bigmem.Check(64*int64(nodes)*int64(nodes)*int64(img.Datapath.Stages), "the routing tables"); err != nil {
		return err
	}
	tables, tree, takers := make([][]route, nodes), shortestPaths(img.Torus), takersOf(img, takes)
	for _, s := range sendersOf(img) {
		slots := slices.Clone(takers[s.group])
		for _, core := range s.delayCores {
			slots[core.Chip] = append(slices.Clone(slots[core.Chip]), core.Slot)
		}
		multicast(img, tables, tree, s.node, s.group, slots)
	}
	return storeRoutes(img, tables)
}

// takersOf returns, by group and node, the slots of the cores that serve its rows.
func takersOf(img *view.Image, takes [][]int) [][][]int {
	takers := make([][][]int, img.Groups())
	for group := range takers {
		takers[group] = make([][]int, img.Torus.Nodes())
	}
	for i, team := range teams(img)[:len(img.NeuronCores())] {
		for _, core := range team {
			if core.Role != image.SynapseRole && (core.Role != image.NeuronRole || img.Chip.Core.SynapseCores > 0) {
				continue
			}
			for _, group := range takes[i] {
				takers[group][core.Chip] = append(takers[group][core.Chip], core.Slot)
			}
		}
	}
	return takers
}

// A sender is the spikes of one group that start at one node.
type sender struct {
	node, group int
	delayCores  []*image.Core // that must hear of them
}

// sendersOf lists who sends spikes. Spike sources enter at node 0.
func sendersOf(img *view.Image) []*sender {
	var senders []*sender
	known := map[[2]int]*sender{}
	add := func(node, group int) *sender {
		if known[[2]int{node, group}] == nil {
			known[[2]int{node, group}] = &sender{node: node, group: group}
			senders = append(senders, known[[2]int{node, group}])
		}
		return known[[2]int{node, group}]
	}
	for pop, p := range img.Populations {
		if p.Source {
			add(0, pop)
		}
	}
	for i := range img.Cores {
		switch core := &img.Cores[i]; core.Role {
		case image.NeuronRole:
			add(core.Chip, core.Population)
		case image.DelayRole:
			fresh := add(core.Chip*ints.OneIf(!img.Populations[core.Population].Source), core.Population)
			fresh.delayCores = append(fresh.delayCores, core)
			for stage := 1; stage < img.Datapath.Stages; stage++ {
				add(core.Chip, stage*len(img.Populations)+core.Population)
			}
		}
	}
	return senders
}

// multicast adds the routes that take a group's spikes from an origin to the
// given slots of each node. A packet that only goes straight on needs no entry.
func multicast(img *view.Image, tables [][]route, tree []image.Hop, origin, group int, slots [][]int) {
	t, key := img.Torus, packetKey(img, origin, group)
	links := make([]uint8, t.Nodes())
	for _, hop := range slices.Backward(tree) {
		from, to := move(t, hop.From, origin%t.Width, origin/t.Width), move(t, hop.To, origin%t.Width, origin/t.Width)
		if links[to] == 0 && len(slots[to]) == 0 {
			continue
		}
		links[from] |= 1 << hop.Link
		if links[to] != 1<<hop.Link || len(slots[to]) > 0 {
			tables[to] = append(tables[to], route{key, links[to], slots[to]})
		}
	}
	if links[origin] != 0 || len(slots[origin]) > 0 {
		tables[origin] = append(tables[origin], route{key, links[origin], slots[origin]})
	}
}
