package main

import (
	"encoding/json"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/internal/testenv"
)

// Other projects' memories are refused with a flag that reads them. The means are those
// of Python's int on each word.
func TestSampleMemories(t *testing.T) {
	for path, want := range map[string]float64{
		"quartus/inst_mem.mif":         84.5,
		"readmemh/sine_table_64x8.mem": 160.921875,
		"xilinx/atan_lut.coe":          224.30078125,
		"xilinx/rot_lut.coe":           112988972.02734375,
		"xilinx/rot_lut.mif":           112988972.02734375,
	} {
		args := []string{"lut", testenv.Shared(t, "samples", "mem", path), "--json"}
		var stdout, stderr strings.Builder
		if code := run(args, new(strings.Builder), &stderr); code != exitError {
			t.Fatalf("%s: exit code %d", path, code)
		}
		advice := strings.Fields(regexp.MustCompile(`--word u\S+`).FindString(stderr.String()))
		var result lutResult
		run(append(args, advice...), &stdout, &stderr)
		if err := json.Unmarshal([]byte(stdout.String()), &result); err != nil || math.Abs(result.OriginalMean/want-1) > 1e-12 {
			t.Errorf("%s: the mean is %v, want %v; %v\n%s", path, result.OriginalMean, want, err, stderr.String())
		}
	}
}
