// Package rtl holds the Verilog of the row core, the crossbar core, their bus and
// a top level for the iCEBreaker board, and runs it in an HDL simulator.
//
// Most of the Verilog is the same for every design. [Files] adds a header whose
// numbers configure it for an Image, and a module for each of the Image's neuron
// circuits. [Run] checks it against test vectors.
// docs/verilog.md describes the circuit.
package rtl

import (
	"embed"
	"io/fs"
	"path"
	"strings"

	"github.com/spikefit/spikefit/hw"
)

//go:embed verilog
var sources embed.FS

const (
	folder     = "rtl" // in an export, beside memh
	configName = "spikefit_config.vh"
	neuronName = "spikefit_neuron.v"
)

// Vectors are the test vectors of an export, as package rtlgen lays them out.
type Vectors struct {
	Steps      int // they cover steps 0 to Steps
	StateEvery int // State has every step that is a multiple of this, and the last

	Input, Spikes, Cycles, State *hw.Memory
}

// Files returns the Verilog for an Image with its Makefile, by their paths in
// an export. v may be nil, and then there are no test benches and the board has
// no input spikes. It fails as [Check] does.
func Files(img *hw.Image, v *Vectors) (map[string][]byte, error) {
	d, err := newDesign(img)
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{path.Join(folder, configName): d.config(v), path.Join(folder, neuronName): d.neurons()}
	entries, err := sources.ReadDir("verilog")
	if err != nil {
		return nil, err
	}
	for _, e := range entries {
		if v == nil && strings.HasSuffix(e.Name(), "_tb.v") {
			continue
		}
		if files[path.Join(folder, e.Name())], err = fs.ReadFile(sources, path.Join("verilog", e.Name())); err != nil {
			return nil, err
		}
	}
	return files, nil
}
