package hdf5

// A tree is a B-tree of version 1, which lists a group's members or an array's chunks.
type tree struct {
	file    *file
	kind    byte
	keySize int
	visit   func(key []byte, address uint64) error
}

// The kinds of tree.
const (
	groupTree = 0
	chunkTree = 1
)

const anyLevel = -1

// walk visits the leaves under a node, in order. A node has its kind @4, its level
// @5, its number of children @6, and from @24 a key and an address for each.
// Levels must fall by one at each step, which rules out a cycle.
func (t tree) walk(address uint64, wantLevel int) error {
	const start = 24
	head, err := t.file.readTagged("TREE", address, start)
	if err != nil {
		return err
	}
	level, stride := int(head[5]), t.keySize+8
	if head[4] != t.kind || wantLevel != anyLevel && level != wantLevel {
		return damaged("the TREE at byte %d is out of place", address)
	}
	entries, err := t.file.read(address+start, uint64(le.Uint16(head[6:]))*uint64(stride))
	for ; err == nil && len(entries) > 0; entries = entries[stride:] {
		if child := le.Uint64(entries[t.keySize:]); level > 0 {
			err = t.walk(child, level-1)
		} else {
			err = t.visit(entries[:t.keySize], child)
		}
	}
	return err
}
