package board_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/board"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/rtlgen"
)

// synthesise returns the iCE40 blocks that yosys gives each memory of the Image.
func synthesise(t *testing.T, img *hw.Image) map[string]int64 {
	t.Helper()
	yosys, dir := testenv.Tool(t, "yosys"), t.TempDir()
	simtest.Must(rtlgen.Export(t.Context(), dir, img, rtlgen.Options{}))
	var sources []string
	for _, path := range simtest.Must(filepath.Glob(filepath.Join(dir, "rtl", "*.v"))) {
		if !strings.HasSuffix(path, "_tb.v") {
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
		switch instance := match[1]; instance {
		case "spikes": // the buffer of the board's serial line
		case "states":
			blocks["state"]++
		case "senders":
			blocks["fired"]++
		default:
			blocks[instance]++
		}
	}
	return blocks
}

// TestBlocksAgainstYosys checks the table in docs/sizing.md. Yosys must use blocks
// for the same memories, and differ only by packing slices of 256 words side by side.
func TestBlocksAgainstYosys(t *testing.T) {
	testenv.Slow(t)
	example := simtest.Must(network.Load(testenv.Root(t, "examples", "icebreaker-network.yaml")))
	for name, img := range map[string]*hw.Image{
		"example":  compile(t, example, testenv.Root(t, "examples", "icebreaker-chip.yaml")),
		"rows":     compile(t, recurrent(64, 20), "fpga"),
		"crossbar": compile(t, recurrent(40, 10), "fpga-crossbar"),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := simtest.Must(simtest.Must(board.Load("icebreaker")).Place(img))
			counted, packed, synthesised := p.RAM[0].Memories, map[string]int64{}, synthesise(t, img)
			for _, core := range img.Cores {
				for _, m := range core.Memories {
					if place("icebreaker", m).AllBlocks > 0 {
						packed[m.Name] += int64(((m.Depth+255)/256*m.Width + 15) / 16)
					}
				}
			}
			t.Logf("counted %v, yosys %v", counted, synthesised)
			if diff := cmp.Diff(synthesised, packed); diff != "" {
				t.Errorf("yosys (-) and the packed count (+) differ: %s", diff)
			}
			for memory, blocks := range synthesised {
				if blocks > counted[memory] {
					t.Errorf("%s takes %d blocks, more than the %d counted", memory, blocks, counted[memory])
				}
			}
		})
	}
}
