// Package shape lays fields out in words, and words in memories.
package shape

import (
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/internal/packed"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/internal/names/field"
)

// Memory lays fields out from bit 0 upward, leaving out those of no width.
// A memory has at least one word of one bit, as hardware tools demand.
func Memory(name string, kind memory.Kind, depth int, fields ...memory.Field) *memory.Memory {
	m := &memory.Memory{Name: name, Kind: kind, Depth: max(depth, 1)}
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

// Working returns a [Memory] that starts empty, and needs no loading.
func Working(name string, kind memory.Kind, depth int, fields ...memory.Field) *memory.Memory {
	m := Memory(name, kind, depth, fields...)
	m.Working = true
	return m
}

// Integer returns a field that holds an unsigned integer.
func Integer(name field.Name, width int) memory.Field {
	return memory.Field{Name: name.String(), Width: width}
}

// Quantity returns a field that holds a number in a format and a unit.
func Quantity(name field.Name, format fixedpoint.Format, unit string) memory.Field {
	return memory.Field{Name: name.String(), Width: format.Width(), Format: &format, Unit: unit}
}

// As returns a field whose bits count as another kind than its memory's.
func As(f memory.Field, kind memory.Kind) memory.Field {
	f.Kind = kind
	return f
}

// Values are the contents of some fields of a word.
type Values map[field.Name]int

// Set writes fields of one word. Only a value of zero may lack its field.
func Set(m *memory.Memory, addr int, values Values) {
	for name, value := range values {
		if value != 0 || field.Optional(m, name).Width > 0 {
			m.Set(addr, field.Of(m, name), uint64(value))
		}
	}
}

// Only reports a field of m that is none of the known ones. It may be an optional
// one under a wrong name, which would otherwise read as zero.
func Only(m *memory.Memory, known ...memory.Field) error {
	for _, f := range m.Fields {
		if !slices.Contains(known, f) {
			return fmt.Errorf("%s has the unknown field %s", m.Name, f.Name)
		}
	}
	return nil
}

// Allocate gives a memory storage for every word, keeping its contents, and
// returns that storage.
func Allocate(m *memory.Memory) packed.Bits { return packed.Of(m).Allocate(m.Width, m.Depth) }
