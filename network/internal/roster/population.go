package roster

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/internal/textfile"
	"github.com/spikefit/spikefit/network/internal/table"
)

// A Population is a group of neurons, which tables may give by number or by label: a
// name, or an id that is too long to be a number. Labels get their numbers in the
// order in which they first appear.
type Population struct {
	Name   string
	Size   int
	Source bool
	// Labelled says that all cells are labels, even small numbers.
	Labelled bool
	// Listed says that Labels is whole and in the user's own order, so that numbers
	// mean something beside it.
	Listed bool
	Labels []string

	byLabel  map[string]uint32
	numbered bool // some file has given the neurons by number
}

// maxLabel is the most bytes in a label.
const maxLabel = 256

// Neuron returns the number in p of the neuron in a cell. first is the number that
// the table gives p's first neuron, if the user has said so. After the last row,
// [Population.Check] tells whether the labels were too many.
func (p *Population) Neuron(r *table.Reader, col int, first *int64) uint32 {
	id, ok := r.Digits(col)
	if !ok || id > math.MaxUint32 || p.Labelled {
		if label := p.Label(r, col, first); label != nil {
			return p.number(r, label)
		}
		id = r.Int(col)
	}
	if !p.numbered {
		if err := p.UseNumbers(); err != nil {
			r.Failf("%w", err)
		}
	}
	var base int64
	if first != nil {
		base = *first
	}
	if id < base || id-base >= int64(p.Size) || id-base < 0 {
		p.failOutside(r, col, id, base)
		return 0
	}
	return uint32(id - base)
}

func (p *Population) failOutside(r *table.Reader, col int, id, first int64) {
	f, size := r.File(), int64(p.Size)
	remedy := f.Remedy("correct the size, or set %s to the number of its first neuron", "first_index") +
		f.Remedy("; if the numbers are ids with gaps, set %s of the population to true", "labels")
	if first == 0 && id == size {
		remedy = f.Remedy("if the table counts from 1, set %s to 1", "first_index")
	}
	name := r.Heading(col)
	if name == "" {
		name = "index"
	}
	r.Failf("%s %d is outside population %q, whose neurons are %d to %d; %s", name, id, p.Name, first, first+size-1, remedy)
}

// Label returns the label in a cell, or nil if the cell is meant as a number.
func (p *Population) Label(r *table.Reader, col int, first *int64) []byte {
	cell := r.Bytes(col)
	if _, known := p.byLabel[string(cell)]; known && (p.Labelled || first == nil) {
		return cell
	}
	switch digits := len(bytes.Trim(cell, "0123456789")) == 0; {
	case len(cell) == 0, first != nil && !p.Labelled:
		return nil
	case digits && (p.Labelled || len(cell) > 18):
		return cell
	case cell[0] > '9' && !table.IsNumber(cell) || cell[0] <= '9' && !looksNumeric(cell):
		if slices.Contains([]string{"none", "null", "n/a"}, strings.ToLower(string(cell))) {
			return nil
		}
		return cell
	}
	if id := r.Int(col); p.Labelled || id > math.MaxUint32 {
		return strconv.AppendInt(nil, id, 10)
	}
	return nil
}

// looksNumeric is [table.IsNumber], but quick for an index that is written as 4.2e+01.
func looksNumeric(cell []byte) bool {
	return len(bytes.Trim(cell, "0123456789.e+-")) == 0 || table.IsNumber(cell)
}

// Find returns the number of a label that the network's files have given.
func (p *Population) Find(label []byte) (uint32, bool) {
	if p.byLabel == nil {
		p.byLabel = make(map[string]uint32, len(p.Labels))
		for i, known := range p.Labels {
			p.byLabel[known] = uint32(i)
		}
	}
	n, ok := p.byLabel[string(label)]
	if !ok {
		n, ok = p.byLabel[textfile.Readings(string(label))[0]]
	}
	return n, ok
}

// number returns the number of a label, which is the next one if the label is new.
func (p *Population) number(r *table.Reader, label []byte) uint32 {
	const bytesPerLabel = 160 // beside its text, in a map and a list that grow
	if n, ok := p.Find(label); ok {
		return n
	}
	switch {
	case len(label) > maxLabel:
		r.Failf("%.40q is longer than the limit of %d bytes for a neuron's name", label, maxLabel)
	case p.numbered && !p.Listed:
		r.Failf("%.40q is no number, but other rows give the neurons of %q by number; give all in one way", label, p.Name)
	case p.Listed:
		r.Failf("%.40q is none of the neurons of %q", label, p.Name)
	}
	if r.Reserve(bytesPerLabel + int64(len(label))); r.Err() != nil {
		return 0
	}
	name, n := textfile.Readings(string(label))[0], uint32(len(p.Labels))
	p.Labels, p.byLabel[name] = append(p.Labels, name), n
	return n
}

// UseNumbers notes that a file gives the neurons by number, and fails if another
// gives them labels in no stated order.
func (p *Population) UseNumbers() error {
	if p.numbered = true; len(p.Labels) > 0 && !p.Listed {
		return fmt.Errorf("the neurons of %q are given by number here, and elsewhere by names such as %q; "+
			"give all in one way, or list the names in order in the population's file", p.Name, p.Labels[0])
	}
	return nil
}

// Check fails if the tables so far have more labels than p has neurons.
func (p *Population) Check() error {
	if len(p.Labels) > p.Size {
		return fmt.Errorf("%d different neurons are named for %q, whose size is %d; correct the size, or a misspelt name (the first too many is %q)",
			len(p.Labels), p.Name, p.Size, p.Labels[p.Size])
	}
	return nil
}
