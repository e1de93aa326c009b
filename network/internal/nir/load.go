package nir

import (
	"errors"
	"fmt"
	"io"
	"path"
	"slices"

	"github.com/spikefit/spikefit/network/internal/hdf5"
)

// A record is a node as the file has it.
type record struct {
	name    string // its path; "" for the whole graph
	typ     Type
	fields  fields
	members []*record // of a graph, sorted by name
}

// blame names the record in an error.
func (r *record) blame(err error) error {
	if r.name == "" {
		return fmt.Errorf("the graph: %w", err)
	}
	return fmt.Errorf("node %q: %w", r.name, err)
}

// load reads the records of a file.
func load(r io.ReaderAt, size int64) (*record, error) {
	root, err := hdf5.Open(r, size)
	if err != nil {
		return nil, err
	}
	if !root.Has("node") {
		return nil, errors.New(`this HDF5 file is not a NIR file, since it has no group "node"; write one with nir.write`)
	}
	return loadRecord(root, "node", "")
}

func loadRecord(parent *hdf5.Group, key, name string) (*record, error) {
	r := &record{name: name, fields: fields{}}
	group, err := parent.Group(key)
	if err == nil {
		err = r.loadFields(group)
	}
	if err != nil {
		return nil, r.blame(err)
	}
	if r.typ != nested {
		return r, nil
	}
	nodes, err := group.Group("nodes")
	if err != nil {
		return nil, r.blame(err)
	}
	for _, key := range nodes.Names() {
		member, err := loadRecord(nodes, key, path.Join(name, key))
		if err != nil {
			return nil, err
		}
		r.members = append(r.members, member)
	}
	return r, nil
}

// notFields lists the members of a node's group that say nothing about what it computes,
// or that are read apart.
var notFields = []string{"metadata", "input_type", "output_type", "nodes"}

func (r *record) loadFields(group *hdf5.Group) error {
	for _, key := range group.Names() {
		if slices.Contains(notFields, key) {
			continue
		}
		var err error
		if r.fields[key], err = loadArray(group, key); err != nil {
			return fmt.Errorf("field %q: %w", key, err)
		}
	}
	typ, ok := r.fields.word("type")
	if !ok {
		return errors.New("it has no type" + exportAgain)
	}
	r.typ = Type(typ)
	return nil
}

func loadArray(group *hdf5.Group, key string) (array, error) {
	d, err := group.Dataset(key)
	if err != nil {
		return array{}, err
	}
	a := array{shape: d.Shape}
	if d.IsText() {
		a.words, err = d.Strings()
	} else {
		a.values, err = d.Floats()
	}
	return a, err
}
