package board_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/board"
	"github.com/spikefit/spikefit/internal/simtest"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/rtlgen"
	"github.com/spikefit/spikefit/rtlgen/rtl"
)

// instanceNames gives the memory that each of the Verilog's instances holds,
// where their names differ.
var instanceNames = map[string]string{"states": "state"}

// synthesise returns the iCE40 blocks that yosys gives each memory.
func synthesise(t *testing.T, img *hw.Image) map[string]int64 {
	t.Helper()
	yosys, dir := testenv.Tool(t, "yosys"), t.TempDir()
	simtest.Must(rtlgen.Export(t.Context(), dir, img, rtlgen.Options{}))
	var sources []string
	for path, text := range simtest.Must(rtl.Files(img, nil)) {
		path = filepath.Join(dir, path)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, text, 0o666)); err != nil {
			t.Fatal(err)
		}
		if strings.HasSuffix(path, ".v") && !strings.HasSuffix(path, "_tb.v") {
			sources = append(sources, filepath.Base(path))
		}
	}
	cmd := exec.CommandContext(t.Context(), yosys, "-q", "-p", "read_verilog -defer "+strings.Join(sources, " ")+
		"; synth_ice40 -dsp -top icebreaker -run :map_ffram; select -write cells.txt t:SB_RAM40_4K*")
	cmd.Dir = filepath.Join(dir, "rtl")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("yosys: %v\n%s", err, out)
	}
	blocks, cells := map[string]int64{}, simtest.Must(os.ReadFile(filepath.Join(cmd.Dir, "cells.txt")))
	for _, match := range regexp.MustCompile(`(\w+)(\.ram)?\.words`).FindAllStringSubmatch(string(cells), -1) {
		name := match[1]
		if other, ok := instanceNames[name]; ok {
			name = other
		}
		blocks[name]++
	}
	return blocks
}

func TestBlocksEqualYosyss(t *testing.T) {
	for name, c := range map[string]struct {
		neurons, indegree int
		chip              []string
	}{
		"rows":      {64, 20, []string{"fpga"}},
		"two cores": {100, 30, []string{"fpga", "core.neurons=50", "state.voltage=18", "state.current=18", "weights.bits=8"}},
		"crossbar":  {40, 10, []string{"fpga-crossbar"}},
	} {
		t.Run(name, func(t *testing.T) {
			img := compile(t, recurrent(c.neurons, c.indegree), c.chip[0], c.chip[1:]...)
			p := simtest.Must(simtest.Must(board.Load("ice40-hx8k")).Place(img))
			for _, m := range img.Cores[0].Memories {
				t.Log(m.Name, m.Depth, m.Width)
			}
			t.Log(p.OnChip, p.RAM[0].Memories)
			if diff := cmp.Diff(synthesise(t, img), p.RAM[0].Memories); diff != "" {
				t.Errorf("yosys (-) and Place (+) differ: %s", diff)
			}
		})
	}
}
