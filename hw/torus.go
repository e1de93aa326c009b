package hw

import (
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/internal/bigmem"
)

// A Torus is a grid of routers whose edges wrap around. Node x + y*Width is
// the router of the chip with that number; nodes beyond the last chip only
// pass packets on.
type Torus struct {
	Width  int `json:"width"`
	Height int `json:"height"`
}

// Links is the number of links that leave a router. They lead east, north-east,
// north, west, south-west and south.
const Links = 6

const packetKeyBits = 32

// Nodes returns the number of routers.
func (t Torus) Nodes() int { return t.Width * t.Height }

// neighbour returns the node at the far end of a link.
func (t Torus) neighbour(node, link int) int {
	dx, dy := [Links]int{1, 1, 0, -1, -1, 0}, [Links]int{0, 1, 1, 0, -1, -1}
	return t.move(node, dx[link], dy[link])
}

func (t Torus) move(node, dx, dy int) int {
	return (node%t.Width+dx+t.Width)%t.Width + (node/t.Width+dy+t.Height)%t.Height*t.Width
}

// A Hop is one link that a packet crosses.
type Hop struct{ From, Link, To int }

// shortestPaths returns a tree of shortest paths from node 0 to all others,
// parents first.
func (t Torus) shortestPaths() []Hop {
	var tree []Hop
	reached := make([]bool, t.Nodes())
	reached[0] = true
	for next, from := 0, 0; len(tree) < t.Nodes()-1; next++ {
		for link := range Links {
			if to := t.neighbour(from, link); !reached[to] {
				reached[to] = true
				tree = append(tree, Hop{from, link, to})
			}
		}
		from = tree[next].To
	}
	return tree
}

// A route is one router's answer to the packets of one origin and group.
type route struct {
	key   int
	links uint8
	slots []int
}

// packetKey returns the key of the spikes of a group that start at a node,
// without the index.
func (img *Image) packetKey(origin, group int) int {
	return (origin<<img.Datapath.GroupBits | group) << img.Datapath.IndexBits
}

// route lays the chips out on a torus, and writes the routers' tables.
func (c *compiler) route() error {
	if c.chip.Fabric.Kind != TorusFabric {
		return nil
	}
	img := c.img
	img.Torus.Width = int(math.Ceil(math.Sqrt(float64(img.Chips))))
	img.Torus.Height = ceilDiv(img.Chips, img.Torus.Width)
	nodes := img.Torus.Nodes()
	if need := bitsFor(img.packetKey(nodes, 0) - 1); need > packetKeyBits {
		return &FitError{Resource: "bits in a packet's key", Need: int64(need), Have: packetKeyBits, Remedy: "raise core.neurons, so that fewer chips do"}
	}
	if err := bigmem.Check(64*int64(nodes)*int64(nodes)*int64(img.Datapath.Stages), "the routing tables"); err != nil {
		return err
	}
	tables, tree, takers := make([][]route, nodes), img.Torus.shortestPaths(), img.takers()
	for _, s := range img.senders() {
		slots := slices.Clone(takers[s.group])
		for _, core := range s.delayCores {
			slots[core.Chip] = append(slices.Clone(slots[core.Chip]), core.Slot)
		}
		img.multicast(tables, tree, s.node, s.group, slots)
	}
	return c.storeRoutes(tables)
}

// takers returns, by group and node, the slots of the cores that serve its rows.
func (img *Image) takers() [][][]int {
	takers := make([][][]int, img.Groups())
	for group := range takers {
		takers[group] = make([][]int, img.Torus.Nodes())
	}
	for i, team := range img.teams()[:len(img.NeuronCores())] {
		takes := img.takes(i)
		for _, core := range team {
			if core.Role != SynapseRole && (core.Role != NeuronRole || img.Chip.Core.SynapseCores > 0) {
				continue
			}
			for _, group := range takes {
				takers[group][core.Chip] = append(takers[group][core.Chip], core.Slot)
			}
		}
	}
	return takers
}

// takes returns the groups for which a neuron core has rows. It works on a
// planned Image too.
func (img *Image) takes(core int) []int {
	var groups []int
	if routes := img.Cores[core].Memory("routes"); routes != nil {
		for group := range routes.Depth {
			if routes.Get(group, routes.Field("take")) != 0 {
				groups = append(groups, group)
			}
		}
		return groups
	}
	blocks := img.Cores[core].Memory("blocks")
	for addr := range blocks.Depth {
		if blocks.Get(addr, blocks.Field("length")) > 0 {
			groups = append(groups, int(blocks.Get(addr, blocks.Field("key"))>>img.Datapath.IndexBits))
		}
	}
	return groups
}

// A sender is the spikes of one group that start at one node.
type sender struct {
	node, group int
	delayCores  []*Core // that must hear of them
}

// senders lists who sends spikes. Spike sources enter at node 0.
func (img *Image) senders() []*sender {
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
		case NeuronRole:
			add(core.Chip, core.Population)
		case DelayRole:
			fresh := add(core.Chip*count(!img.Populations[core.Population].Source), core.Population)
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
func (img *Image) multicast(tables [][]route, tree []Hop, origin, group int, slots [][]int) {
	t, key := img.Torus, img.packetKey(origin, group)
	links := make([]uint8, t.Nodes())
	for _, hop := range slices.Backward(tree) {
		from, to := t.move(hop.From, origin%t.Width, origin/t.Width), t.move(hop.To, origin%t.Width, origin/t.Width)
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

// slotField returns the one-bit field that routes to a core.
func slotField(router *Memory, slot int) Field {
	return Field{Offset: router.Field("cores0").Offset + slot, Width: 1}
}

func (c *compiler) storeRoutes(tables [][]route) error {
	fields := []Field{integer("key", packetKeyBits), integer("mask", packetKeyBits), integer("links", Links)}
	for slot := 0; slot < c.chip.Chips.Cores; slot += 64 {
		fields = append(fields, integer(fmt.Sprint("cores", slot/64), min(64, c.chip.Chips.Cores-slot)))
	}
	longest := 0
	for node, table := range tables {
		m := newMemory(fmt.Sprint("router", node), RoutingBits, len(table), fields...)
		setFields(m, 0, map[string]int{"key": 1}) // in an empty table, an entry that matches nothing
		for addr, r := range table {
			setFields(m, addr, map[string]int{"key": r.key, "mask": -1 << c.img.Datapath.IndexBits, "links": int(r.links)})
			for _, slot := range r.slots {
				m.Set(addr, slotField(m, slot), 1)
			}
		}
		c.img.Routers, longest = append(c.img.Routers, m), max(longest, len(table))
	}
	if limit := c.chip.Fabric.Entries; limit > 0 && longest > limit {
		return &FitError{Resource: "entries in a router's table", Need: int64(longest), Have: int64(limit), Remedy: "raise core.neurons or fabric.entries"}
	}
	return nil
}

// Trace follows the routers' tables for the spikes of a group that start at a
// node. It returns the links that they cross, each after the one that leads to
// it, and calls deliver for each chip and slot that gets them.
func (img *Image) Trace(origin, group int, deliver func(chip, slot int)) ([]Hop, error) {
	var hops []Hop
	key, reached := uint64(img.packetKey(origin, group)), make([]bool, img.Torus.Nodes())
	visit := func(node int, links uint64) error {
		if reached[node] {
			return fmt.Errorf("the routes of group %d from node %d reach node %d twice", group, origin, node)
		}
		reached[node] = true
		m := img.Routers[node]
		keyField, maskField := m.Field("key"), m.Field("mask")
		for addr := range m.Depth {
			if key&m.Get(addr, maskField) != m.Get(addr, keyField) {
				continue
			}
			links = m.Get(addr, m.Field("links"))
			for slot := range img.Chip.Chips.Cores {
				if m.Get(addr, slotField(m, slot)) != 0 {
					deliver(node, slot)
				}
			}
			break
		}
		for link := range Links {
			if links>>link&1 != 0 {
				hops = append(hops, Hop{node, link, img.Torus.neighbour(node, link)})
			}
		}
		return nil
	}
	err := visit(origin, 0)
	for i := 0; i < len(hops) && err == nil; i++ {
		err = visit(hops[i].To, 1<<hops[i].Link)
	}
	return hops, err
}
