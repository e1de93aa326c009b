package rtl

import (
	"maps"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/names/mem"
)

// A coreKind says how the Verilog of one kind of core is configured.
type coreKind struct {
	number   int        // the value of SF_CROSSBAR that selects it
	base     field.Name // of the blocks memory: where a group starts in the row index
	tablesIn string     // the memory that says where a row's table starts
}

// coreKinds has the kinds of core that have Verilog, by their value of core.kind.
var coreKinds = map[string]coreKind{
	hw.RowCore:      {number: 0, base: field.Rows, tablesIn: mem.Blocks},
	hw.CrossbarCore: {number: 1, base: field.Bundles, tablesIn: mem.Rows},
}

func checkKind(kind string) error {
	_, known := coreKinds[kind]
	return require(known, "core.kind", "%s cores have none; use %s", kind, strings.Join(slices.Sorted(maps.Keys(coreKinds)), " or "))
}
