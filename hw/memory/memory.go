// Package memory declares the memories of an hw.Image: their words, the fields
// of those, and what their bits are spent on.
package memory

import (
	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/internal/packed"
)

// A Field is a run of at most 64 bits in a word.
type Field struct {
	Name   string             `json:"name"`
	Offset int                `json:"offset"` // of the lowest bit
	Width  int                `json:"width"`
	Kind   Kind               `json:"kind,omitempty"`   // where it differs from the memory's
	Format *fixedpoint.Format `json:"format,omitempty"` // nil for an unsigned integer
	Unit   string             `json:"unit,omitempty"`
}

// A Memory is an array of words of one width. A new Memory holds zeros.
type Memory struct {
	Name   string  `json:"name"` // unique in its core
	Kind   Kind    `json:"kind"`
	Width  int     `json:"width"`
	Depth  int     `json:"depth"`
	Fields []Field `json:"fields"`

	// Working marks a buffer that starts empty, and needs no loading.
	Working bool `json:"working,omitempty"`

	// In a synapse memory, Used words hold a synapse and Headers words belong
	// to row headers. The rest is padding.
	Used    int `json:"used,omitempty"`
	Headers int `json:"headers,omitempty"`

	storage
}

// storage holds the words. Its name keeps it out of the exported fields.
type storage = packed.Holder

// Bits returns the size of the memory.
func (m *Memory) Bits() int64 { return int64(m.Width) * int64(m.Depth) }

// Connectivity reports whether a memory holds synapses or the index to their
// rows. These grow fastest with the network and are only read, so they are the
// ones to move off the chip or to regenerate.
func (m *Memory) Connectivity() bool {
	return m.Kind == WeightBits || m.Kind == HeaderBits
}

// Field returns the named field. One that the memory lacks has no width, and
// reads as zero.
func (m *Memory) Field(name string) Field {
	for _, f := range m.Fields {
		if f.Name == name {
			return f
		}
	}
	return Field{}
}

// Blank returns a memory of the same shape that holds zeros.
func (m *Memory) Blank() *Memory {
	blank := *m
	blank.storage = storage{}
	return &blank
}

// Get returns the bits of a field in the word at addr.
func (m *Memory) Get(addr int, f Field) uint64 {
	return packed.Of(m).Get(m.Width, addr, f.Offset, f.Width)
}

// Set replaces a field in the word at addr with the low bits of value.
func (m *Memory) Set(addr int, f Field, value uint64) {
	store := packed.Of(m)
	if store.Bits == nil && m.Get(addr, f) == value {
		return
	}
	store.Allocate(m.Width, m.Depth).Set(addr*m.Width+f.Offset, f.Width, value)
}

// Int returns a field as an integer, with its sign if its format has one.
func (m *Memory) Int(addr int, f Field) int64 {
	raw := int64(m.Get(addr, f))
	if f.Format != nil && f.Format.Signed {
		return raw << (64 - f.Width) >> (64 - f.Width)
	}
	return raw
}

// Value returns a field in its unit.
func (m *Memory) Value(addr int, f Field) float64 {
	if f.Format == nil {
		return float64(m.Get(addr, f))
	}
	return f.Format.Decode(m.Get(addr, f))
}

// Word copies the word at addr into dst, which has one element for each 64
// bits of the width, the lowest first.
func (m *Memory) Word(addr int, dst []uint64) {
	for i := range dst {
		dst[i] = m.Get(addr, m.limb(i))
	}
}

// SetWord is the inverse of Word.
func (m *Memory) SetWord(addr int, src []uint64) {
	for i, value := range src {
		m.Set(addr, m.limb(i), value)
	}
}

func (m *Memory) limb(i int) Field { return Field{Offset: 64 * i, Width: min(64, m.Width-64*i)} }
