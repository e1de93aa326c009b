// Package weights turns the weights of a network into tables and weight fields,
// and those back into what a ring slot receives. Every kind of core shares it.
package weights

import (
	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/fixedpoint/lut"
	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/hw/spec"
	"github.com/spikefit/spikefit/internal/ints"
)

// Entries returns the number of values in a weight table.
func Entries(w spec.Weights) int {
	if w.Bins > 0 {
		return w.Bins
	}
	return 1 << w.Bits
}

// FieldBits returns the width of a synapse's weight field.
func FieldBits(w spec.Weights) int {
	if w.Bins > 0 {
		return ints.BitsFor(w.Bins - 1)
	}
	return w.Bits
}

// FloatFormat returns the format of weights that are stored as floats.
func FloatFormat(w spec.Weights) (fixedpoint.Format, bool) {
	f, err := fixedpoint.Parse(w.Table.String())
	return f, err == nil
}

// Datapath returns the fields of a Datapath that follow from w.
func Datapath(w spec.Weights) image.Datapath {
	switch {
	case w.Table.Tabled():
		return image.Datapath{Coding: image.Tabled, Entries: Entries(w), Entry: w.Entry}
	case w.Table != lut.Linear:
		return image.Datapath{Coding: image.Direct, Entry: w.Entry}
	case w.Bins == 0 && w.Entry.Bare > 0 && w.Bits >= w.Entry.Bare:
		return image.Datapath{Coding: image.Direct, Entry: spec.Number{Bare: w.Bits}}
	default:
		return image.Datapath{Coding: image.Scaled, Entries: 1, Entry: w.Entry}
	}
}

// EntryFormat returns the format of table entries onto a population.
func EntryFormat(img *view.Image, pop, sign int) fixedpoint.Format {
	return number.At(img.Datapath.Entry, img.Populations[pop].WeightFraction[sign])
}
