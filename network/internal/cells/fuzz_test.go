package cells

import (
	"slices"
	"testing"

	ft "github.com/spikefit/spikefit/network/internal/filetest"
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/roster"
	"github.com/spikefit/spikefit/network/internal/table"
	"github.com/spikefit/spikefit/network/internal/vocab"
)

// FuzzReadCells demands that a table which is read has a row for each neuron.
func FuzzReadCells(f *testing.F) {
	f.Add("id;v;cm;i_offset\n1;-60,5;0,25;1\n0;-61;1;0\n")
	f.Add("# v0 in V\nneuron,v0,note\nx,-0.06,a\ny,-0.07,b\n")
	f.Add("a\n1\n2\n")
	parameters := []vocab.Parameter{{Name: "v0", Unit: "mV"}, {Name: "c_m", Unit: "pF", Value: 250}, {Name: "i_e", Unit: "pA"}, {Name: "a"}}
	f.Fuzz(func(t *testing.T, text string) {
		_, _ = ft.Read("f", text, func(f *input.File) error {
			cells, err := Read(f, &roster.Population{Name: "A", Size: 2}, Model{Parameters: parameters}, nil, table.Options{})
			if err == nil && slices.Contains(cells.lines, 0) {
				t.Fatalf("accepted the rows %v", cells.lines)
			}
			return err
		})
	})
}
