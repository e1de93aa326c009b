package compat

import (
	"encoding/json"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/spikefit/spikefit/explore"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/board"
	"github.com/spikefit/spikefit/validate"
)

// testdata/stored holds folders as the release wrote them, less their pages. Its
// chip files are among the digests, and rtlgen's tests hold a stored export.

func TestStoredSweepGoesOn(t *testing.T) {
	t.Parallel()
	w := newWorkspace(t)
	w.run(t, 0, "sweep", "networks/judged.yaml", "--vary", "state.voltage=s8.1,s8.15,s8.16", "--out", "stored/sweep")
	before, after := readCSV("testdata/stored/sweep/sweep.csv"), readCSV(w.path("stored/sweep/sweep.csv"))
	if len(after) != len(before)+1 {
		t.Fatalf("the table has %d lines, want %d", len(after), len(before)+1)
	}
	for _, column := range []string{"state.voltage", "verdict", "bits_total", "worst_ks", "cycles_max"} {
		for row := range before {
			if got, want := after[row][slices.Index(after[0], column)], before[row][slices.Index(before[0], column)]; got != want {
				t.Errorf("%s in row %d is %s, and was %s", column, row, got, want)
			}
		}
	}
}

func TestStoredRunIsReadAndReplaced(t *testing.T) {
	t.Parallel()
	w := newWorkspace(t)
	const inconclusive = 3 // the run is short
	w.run(t, inconclusive, "compare", "networks/plain.yaml", "--recording", "stored/run/spikes.csv", "--out", "stored/compare")
	w.run(t, 0, "run", "networks/plain.yaml", "--chip", "fpga", "--out", "stored/run")
	if !reflect.DeepEqual(readCSV(w.path("stored/run/spikes.csv")), readCSV("testdata/stored/run/spikes.csv")) {
		t.Error("spikes.csv has changed")
	}
}

func TestStoredResultsDecodeWhole(t *testing.T) {
	var comparison struct {
		validate.Result
		Design *hw.Chip `json:"chip"`
	}
	var sweep explore.Result
	for _, c := range []struct {
		path string
		into any
		keys []string
	}{
		{"testdata/stored/compare/report.json", &comparison, []string{"chip", "verdict", "reason", "seed", "populations", "scores", "chip_run"}},
		{"testdata/stored/sweep/sweep.json", &sweep, []string{"axes", "designs", "runs"}},
	} {
		text := must(os.ReadFile(c.path))
		if err := json.Unmarshal(text, c.into); err != nil {
			t.Fatalf("%s: %v", c.path, err)
		}
		stored, again := decodeJSON(text).(map[string]any), decodeJSON(must(json.Marshal(c.into))).(map[string]any)
		for _, key := range c.keys {
			if stored[key] == nil || !covers(again[key], stored[key]) {
				t.Errorf("%s: %s is read as %v, and was stored as %v", c.path, key, again[key], stored[key])
			}
		}
	}
}

// covers reports whether one JSON value equals another, but for further keys.
func covers(whole, part any) bool {
	switch part := part.(type) {
	case map[string]any:
		object, _ := whole.(map[string]any)
		for key, member := range part {
			if !covers(object[key], member) {
				return false
			}
		}
		return true
	case []any:
		array, _ := whole.([]any)
		return slices.EqualFunc(array, part, covers)
	}
	return whole == part
}

// The keys of network files are among the fingerprints, and those of chip files
// among the digests.
func TestEveryBoardKey(t *testing.T) {
	got := must(board.Load("testdata/every-key/board.yaml"))
	want := &board.Board{
		Name: "every key", Description: "a board of no use", Logic: board.Logic{ROM: 1024, RAM: 64},
		RAM: []board.RAM{
			{Name: "Block", Blocks: 30, Shapes: []board.Shape{{Depth: 2048, Width: 2}, {Depth: 256, Width: 16}}, Loadable: true},
			{Name: "Large", Blocks: 4, Shapes: []board.Shape{{Depth: 16384, Width: 16}}, SinglePort: true},
		},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
