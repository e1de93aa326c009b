package hw

import (
	"cmp"
	"maps"
	"slices"

	"github.com/spikefit/spikefit/hw/internal/crossbar"
	"github.com/spikefit/spikefit/hw/internal/keys"
	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/rows"
)

// coreKinds has the kinds of core, by their value of core.kind. No other code in
// this package or below it asks which kind a chip has.
var coreKinds = map[string]mapping.Kind{
	RowCore:      rows.Kind{},
	CrossbarCore: crossbar.Kind{},
}

// coreKindNames returns the values of core.kind, sorted.
func coreKindNames() []string { return slices.Sorted(maps.Keys(coreKinds)) }

// kind returns the kind of the chip's cores.
func (c *Chip) kind() (mapping.Kind, error) {
	return coreKinds[c.Core.Kind], keys.OneOf("core.kind", c.Core.Kind, coreKindNames()...)
}

// validateKind finds keys that contradict the kind of core.
func (c *Chip) validateKind() (err error) {
	for _, name := range coreKindNames() {
		if kind := coreKinds[name]; name == c.Core.Kind {
			err = cmp.Or(err, kind.Check(c.view()))
		} else {
			err = cmp.Or(err, kind.CheckAbsent(c.view()))
		}
	}
	return err
}

// open returns a neuron core as its kind sees it.
func (img *Image) open(core int) (mapping.Core, error) {
	kind, err := img.Chip.kind()
	if err != nil {
		return nil, err
	}
	return kind.Open(img.view(), core)
}
