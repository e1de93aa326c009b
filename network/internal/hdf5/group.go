package hdf5

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

const (
	maxDepth = 64   // of groups within groups
	maxName  = 4096 // bytes
)

// A Group holds objects by name.
type Group struct {
	file    *file
	address uint64
	parent  *Group
	members map[string]uint64 // their addresses
}

// Names lists the members, sorted.
func (g *Group) Names() []string { return slices.Sorted(maps.Keys(g.members)) }

// Has reports whether there is a member of a name.
func (g *Group) Has(name string) bool {
	_, ok := g.members[name]
	return ok
}

// Open returns a member.
func (g *Group) Open(name string) (Object, error) {
	address, ok := g.members[name]
	switch {
	case !ok:
		return nil, fmt.Errorf("%q is missing", name)
	case address == undefined:
		return nil, unsupported("a soft link", rewrite)
	}
	depth := 0
	for above := g; above != nil; above = above.parent {
		if above.address == address {
			return nil, damaged("a group holds itself")
		}
		depth++
	}
	if depth > maxDepth {
		return nil, unsupported(fmt.Sprintf("groups more than %d deep", maxDepth), "nest them less")
	}
	return g.file.object(address, g)
}

// Group returns a member that must be a group.
func (g *Group) Group(name string) (*Group, error) { return member[*Group](g, name, "a group") }

// Dataset returns a member that must be a dataset.
func (g *Group) Dataset(name string) (*Dataset, error) { return member[*Dataset](g, name, "an array") }

func member[T Object](g *Group, name, kind string) (T, error) {
	object, err := g.Open(name)
	t, ok := object.(T)
	if err == nil && !ok {
		err = fmt.Errorf("%q is not %s", name, kind)
	}
	return t, err
}

// group lists the members of a group. Its message has the address of a tree @0, and
// that of the heap of names @8. The heap has the names' size @8 and their address @24.
func (f *file) group(address uint64, parent *Group, message []byte) (*Group, error) {
	if len(message) < 16 {
		return nil, damaged("a group's header is cut off")
	}
	heap, err := f.readTagged("HEAP", le.Uint64(message[8:]), 32)
	if err != nil {
		return nil, err
	}
	b, err := f.read(le.Uint64(heap[24:]), le.Uint64(heap[8:]))
	if err != nil {
		return nil, err
	}
	g, names := &Group{f, address, parent, map[string]uint64{}}, string(b)
	leaves := tree{f, groupTree, 8, func(_ []byte, leaf uint64) error { return g.addMembers(leaf, names) }}
	return g, leaves.walk(le.Uint64(message), anyLevel)
}

// addMembers reads a leaf of the group's tree, which has a count @6 and entries from
// @8. An entry has the offset of a name @0 and the address of an object @8.
func (g *Group) addMembers(leaf uint64, names string) error {
	const entrySize = 40
	head, err := g.file.readTagged("SNOD", leaf, 8)
	if err != nil {
		return err
	}
	entries, err := g.file.read(leaf+8, entrySize*uint64(le.Uint16(head[6:])))
	if err != nil {
		return err
	}
	for entry := range slices.Chunk(entries, entrySize) {
		rest := names[min(le.Uint64(entry), uint64(len(names))):]
		name, _, ended := strings.Cut(rest[:min(len(rest), maxName)], "\x00")
		if !ended || name == "" || strings.Contains(name, "/") || g.Has(name) {
			return damaged("a name in the SNOD at byte %d is broken or repeated", leaf)
		}
		g.members[name] = le.Uint64(entry[8:])
	}
	return nil
}
