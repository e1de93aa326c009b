// Package view gives the packages below hw a chip and an Image. The public types
// stay in hw, since their methods call those packages.
package view

import (
	"slices"

	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/hw/spec"
)

// A Chip is an hw.Chip. One is converted into the other, so the compiler keeps
// their fields the same.
type Chip struct {
	Name        string
	Description string
	Silicon     bool
	Clock       float64
	Slowdown    float64

	Core     spec.Core
	Weights  spec.Weights
	Synapses spec.Synapses
	Ring     spec.Ring
	State    spec.State
	Cycles   spec.Cycles
	Chips    spec.Chips
	Fabric   spec.Fabric
	Crossbar spec.Crossbar
	Mismatch spec.Mismatch
}

// An Image is the hardware of an hw.Image, without what that reports.
type Image struct {
	Chip *Chip
	Seed uint64
	Step float64

	Populations []image.Population
	Models      []image.Model
	Datapath    image.Datapath
	Cores       []image.Core
	Chips       int
	Torus       image.Torus
	Routers     []*memory.Memory
}

// Neurons returns the number of neurons, spike sources included.
func (img *Image) Neurons() int {
	last := img.Populations[len(img.Populations)-1]
	return last.First + last.Size
}

// Groups returns the number of spike groups.
func (img *Image) Groups() int { return img.Datapath.Stages * len(img.Populations) }

// NeuronCores returns the cores that hold neurons.
func (img *Image) NeuronCores() []image.Core {
	n := 0
	for n < len(img.Cores) && img.Cores[n].Role == image.NeuronRole {
		n++
	}
	return img.Cores[:n]
}

// PopulationOf returns the population that holds a neuron, which must be less
// than [Image.Neurons].
func (img *Image) PopulationOf(neuron int) int {
	pop, _ := slices.BinarySearchFunc(img.Populations, neuron, func(p image.Population, neuron int) int {
		return p.First + p.Size - 1 - neuron
	})
	return pop
}

// A Unit is that in which a chip counts weights.
type Unit struct {
	Name string
	Size float64 // in the unit of the network
}

// WeightUnit returns the unit of the weights onto a population.
func (img *Image) WeightUnit(pop int) Unit {
	state := img.Chip.State
	if model := img.Populations[pop].Model; model > 0 && img.Models[model-1].WeightUnit != state.CurrentUnit {
		return Unit{img.Models[model-1].WeightUnit, 1}
	}
	return Unit{state.CurrentUnit, state.Picoamperes()}
}
