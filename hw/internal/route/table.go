package route

import (
	"fmt"

	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/internal/names/field"
)

// An entry lists the fields of a router's table.
type entry struct{ key, mask, links, cores memory.Field }

func entryOf(m *memory.Memory) (entry, error) {
	var find field.Finder[memory.Field]
	e := entry{find.In(m, field.Key), find.In(m, field.Mask), find.In(m, field.Links), find.In(m, field.Cores(0))}
	if find.Err != nil {
		return e, fmt.Errorf("%s: %w", m.Name, find.Err)
	}
	return e, nil
}

// bitOf returns the bit that routes to a slot, given the first field of such bits.
func bitOf(cores memory.Field, slot int) memory.Field {
	return memory.Field{Offset: cores.Offset + slot, Width: 1}
}

// Check reports a router's table that cannot route to so many cores.
func Check(m *memory.Memory, cores int) error {
	e, err := entryOf(m)
	if err == nil && e.cores.Offset+cores > m.Width {
		return fmt.Errorf("%s: a route is too narrow for the chip's cores", m.Name)
	}
	return err
}

func storeRoutes(img *view.Image, tables [][]route) error {
	fields := []memory.Field{shape.Integer(field.Key, KeyBits), shape.Integer(field.Mask, KeyBits), shape.Integer(field.Links, image.Links)}
	for slot := 0; slot < img.Chip.Chips.Cores; slot += 64 {
		fields = append(fields, shape.Integer(field.Cores(slot/64), min(64, img.Chip.Chips.Cores-slot)))
	}
	longest := 0
	for node, table := range tables {
		m := shape.Memory(fmt.Sprint("router", node), memory.RoutingBits, len(table), fields...)
		shape.Set(m, 0, shape.Values{field.Key: 1}) // in an empty table, an entry that matches nothing
		for addr, r := range table {
			shape.Set(m, addr, shape.Values{field.Key: r.key, field.Mask: -1 << img.Datapath.IndexBits, field.Links: int(r.links)})
			for _, slot := range r.slots {
				m.Set(addr, bitOf(field.Of(m, field.Cores(0)), slot), 1)
			}
		}
		img.Routers, longest = append(img.Routers, m), max(longest, len(table))
	}
	if limit := img.Chip.Fabric.Entries; limit > 0 && longest > limit {
		return &image.FitError{
			Resource: "entries in a router's table", Need: int64(longest), Have: int64(limit),
			Remedy: fmt.Sprint("raise core.neurons, or raise fabric.entries to ", longest),
		}
	}
	return nil
}

// Trace follows the routers' tables for the spikes of a group that start at a
// node. It returns the links that they cross, each after the one that leads to
// it, and calls deliver for each chip and slot that gets them.
func Trace(img *view.Image, origin, group int, deliver func(chip, slot int)) ([]image.Hop, error) {
	var hops []image.Hop
	key, reached := uint64(packetKey(img, origin, group)), make([]bool, img.Torus.Nodes())
	visit := func(node int, links uint64) error {
		if reached[node] {
			return fmt.Errorf("the routes of group %d from node %d reach node %d twice", group, origin, node)
		}
		reached[node] = true
		m := img.Routers[node]
		f, err := entryOf(m)
		if err != nil {
			return err
		}
		for addr := range m.Depth {
			if key&m.Get(addr, f.mask) != m.Get(addr, f.key) {
				continue
			}
			links = m.Get(addr, f.links)
			for slot := range img.Chip.Chips.Cores {
				if m.Get(addr, bitOf(f.cores, slot)) != 0 {
					deliver(node, slot)
				}
			}
			break
		}
		for link := range image.Links {
			if links>>link&1 != 0 {
				hops = append(hops, image.Hop{From: node, Link: link, To: neighbour(img.Torus, node, link)})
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
