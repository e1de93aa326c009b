package hw

import (
	"github.com/spikefit/spikefit/fixedpoint"
)

// A Kind says what bits are spent on. The memory budget sums by it.
type Kind string

// The kinds of bits.
const (
	WeightBits  Kind = "weights"
	TargetBits  Kind = "targets" // also signs, labels and table selectors
	DelayBits   Kind = "delays"
	HeaderBits  Kind = "row_headers"
	PaddingBits Kind = "padding"
	TableBits   Kind = "tables"
	NeuronBits  Kind = "neuron_state" // also parameters and the Poisson input
	RingBits    Kind = "ring_buffers"
	QueueBits   Kind = "queues"
	RoutingBits Kind = "routing"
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

	bits   packed      // nil while every word is zero
	padded *paddedView // stands in for bits, to keep padding out of host memory
}

// newMemory lays fields out from bit 0 upward, leaving out those of no width.
// A memory has at least one word of one bit, as hardware tools demand.
func newMemory(name string, kind Kind, depth int, fields ...Field) *Memory {
	m := &Memory{Name: name, Kind: kind, Depth: max(depth, 1)}
	for _, f := range fields {
		if f.Width > 0 {
			f.Offset = m.Width
			m.Width += f.Width
			m.Fields = append(m.Fields, f)
		}
	}
	m.Width = max(m.Width, 1)
	return m
}

func workingMemory(name string, kind Kind, depth int, fields ...Field) *Memory {
	m := newMemory(name, kind, depth, fields...)
	m.Working = true
	return m
}

func integer(name string, width int) Field { return Field{Name: name, Width: width} }

func quantity(name string, format fixedpoint.Format, unit string) Field {
	return Field{Name: name, Width: format.Width(), Format: &format, Unit: unit}
}

func (f Field) as(kind Kind) Field {
	f.Kind = kind
	return f
}

// Bits returns the size of the memory.
func (m *Memory) Bits() int64 { return int64(m.Width) * int64(m.Depth) }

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
	blank.bits, blank.padded = nil, nil
	return &blank
}

// Get returns the bits of a field in the word at addr.
func (m *Memory) Get(addr int, f Field) uint64 {
	switch {
	case m.padded != nil:
		return m.padded.get(addr, f)
	case m.bits == nil:
		return 0
	}
	return m.bits.get(addr*m.Width+f.Offset, f.Width)
}

// Set replaces a field in the word at addr with the low bits of value.
func (m *Memory) Set(addr int, f Field, value uint64) {
	if m.bits == nil {
		if m.Get(addr, f) == value {
			return
		}
		m.allocate()
	}
	m.bits.set(addr*m.Width+f.Offset, f.Width, value)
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

// allocate gives the memory storage for every word, keeping its contents.
func (m *Memory) allocate() {
	if m.bits != nil {
		return
	}
	view := m.padded
	m.bits, m.padded = newPacked(m.Width, m.Depth), nil
	if view == nil {
		return
	}
	for addr := range m.Depth {
		for i := range ceilDiv(m.Width, 64) {
			m.Set(addr, m.limb(i), view.get(addr, m.limb(i)))
		}
	}
}

// setFields writes named fields of one word, leaving out those that the memory
// lacks.
func setFields(m *Memory, addr int, values map[string]int) {
	for name, value := range values {
		if f := m.Field(name); f.Width > 0 {
			m.Set(addr, f, uint64(value))
		}
	}
}
