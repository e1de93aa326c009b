// Package rows is the core that fetches one sparse row of synapses for each spike.
// Its rows lie end to end behind an index, or are padded as SpiNNaker's are.
package rows

import (
	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/view"
)

// Kind implements [mapping.Kind].
type Kind struct{}

// Check has nothing to refuse: a row core can do what any shared key asks for.
func (Kind) Check(*view.Chip) error { return nil }

// CheckAbsent has nothing to refuse: a row core has no section of its own.
func (Kind) CheckAbsent(*view.Chip) error { return nil }

// Neurons implements [mapping.Kind].
func (Kind) Neurons(chip *view.Chip) int { return chip.Core.Neurons }

// Impose has nothing to give: a chip without limits is made of row cores, and they
// lose no synapse.
func (Kind) Impose(_ mapping.Limit, _, _ *view.Chip) {}
