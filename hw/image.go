package hw

import (
	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/crossbar"
	"github.com/spikefit/spikefit/hw/internal/route"
	"github.com/spikefit/spikefit/hw/internal/view"
)

// An Image is a network as a chip holds it: the memories of each core, the
// routing tables and the chip's parameters. Its JSON form holds everything but
// the memories' words; after filling those in, call [Image.Check].
//
// A spike is addressed by a group and an index. The index is its neuron's
// number in the population. The group is the population's number, plus the
// number of populations for each delay stage that the spike has passed.
type Image struct {
	Chip    *Chip   `json:"chip"`
	Network string  `json:"network"`
	Seed    uint64  `json:"seed"`
	Step    float64 `json:"dt_ms"`

	Populations []Population  `json:"populations"`
	Models      []image.Model `json:"models,omitempty"`
	Datapath    Datapath      `json:"datapath"`
	Cores       []Core        `json:"cores"` // the neuron cores first, in the order of their neurons
	Chips       int           `json:"chips"`
	Torus       Torus         `json:"torus,omitzero"`
	Routers     []*Memory     `json:"routers,omitempty"` // one table for each node of the torus

	Synapses int64    `json:"synapses"` // that the memories hold
	Losses   []Loss   `json:"losses,omitempty"`
	Warnings []string `json:"warnings,omitempty"`

	// Misfits lists values that were clipped to fit their fields. Such an
	// Image can be run, to see the damage, but should not be exported.
	Misfits []FitError `json:"misfits,omitempty"`
}

// view returns the Image as the packages below see it. The two share all their slices.
func (img *Image) view() *view.Image {
	return &view.Image{
		Chip: img.Chip.view(), Seed: img.Seed, Step: img.Step, Populations: img.Populations, Models: img.Models,
		Datapath: img.Datapath,
		Cores:    img.Cores, Chips: img.Chips, Torus: img.Torus, Routers: img.Routers,
	}
}

// Neurons returns the number of neurons, spike sources included.
func (img *Image) Neurons() int { return img.view().Neurons() }

// Groups returns the number of spike groups.
func (img *Image) Groups() int { return img.view().Groups() }

// NeuronCores returns the cores that hold neurons.
func (img *Image) NeuronCores() []Core { return img.view().NeuronCores() }

// PopulationOf returns the population that holds a neuron, which must be less
// than [Image.Neurons].
func (img *Image) PopulationOf(neuron int) int { return img.view().PopulationOf(neuron) }

// Buses returns, for each neuron and spike source, the event bus that carries its
// spikes to crossbar cores. The numbers ascend.
func (img *Image) Buses() []int32 { return crossbar.Buses(img.view()) }

// Trace follows the routers' tables for the spikes of a group that start at a
// node. It returns the links that they cross, each after the one that leads to
// it, and calls deliver for each chip and slot that gets them.
func (img *Image) Trace(origin, group int, deliver func(chip, slot int)) ([]Hop, error) {
	return route.Trace(img.view(), origin, group, deliver)
}
