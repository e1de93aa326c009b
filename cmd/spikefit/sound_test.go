package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"math/rand/v2"

	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/validate"
)

// tinyNetwork has two populations that fire in bursts, so that queues and links are put to it.
const tinyNetwork = `
duration: 60 ms
transient: 0
populations:
  - {name: A, size: 24, poisson: &drive {rate: 9000 Hz, weight: 220 pA}}
  - {name: B, size: 8, poisson: *drive}
projections:
  - {from: A, to: A, indegree: 4, weight: 20 pA, delay: 0.5 ms}
  - {from: A, to: B, indegree: 8, weight: 20 pA, delay: 1 ms}
  - {from: B, to: A, indegree: 2, weight: -60 pA, delay: 0.5 ms}
`

// drawChip returns the flags of a chip with either kind of core, and any fabric.
func drawChip(seed uint64) (flags []string, queue string) {
	random := rand.New(rand.NewPCG(seed, 0))
	pick := func(key string, values ...string) string { return key + "=" + values[random.IntN(len(values))] }
	preset := []string{"fpga", "fpga-crossbar", "spinnaker1", "brainscales2"}[seed%4]
	settings := []string{pick("core.neurons", "4", "16", "64"), pick("clock", "10MHz", "200MHz"), pick("fabric.interval", "1", "40", "900")}
	if preset == "spinnaker1" {
		settings = append(settings, pick("slowdown", "1", "300"), pick("chips.cores", "2", "16"), pick("fabric.reinject", "0", "2000"), pick("fabric.wait", "1", "722"))
	}
	return []string{"--chip", preset, "--set", strings.Join(settings, ",")}, pick("core.queue", "1", "3", "256")
}

// Whatever the chip, each place that gives a verdict tells of a fault of timing exactly if the
// emulator counted one, and a cure that is said to have been tried works.
func TestNoOutputHidesAFaultOfTiming(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("SPIKEFIT_CACHE", filepath.Join(dir, "cache"))
	net := filepath.Join(dir, "net.yaml")
	if err := os.WriteFile(net, []byte(tinyNetwork), 0o666); err != nil {
		t.Fatal(err)
	}
	seen := map[string]int{}
	check := func(t *testing.T, seed uint64) {
		flags, queue := drawChip(seed)
		t.Log(flags, queue)
		spikefit := func(command string, more ...string) (headline string, code int) {
			var out, errs strings.Builder
			if code = run(slices.Concat([]string{command, net, "--threads", "1", "--out", filepath.Join(dir, command)}, flags, more), &out, &errs); code == exitError {
				t.Fatalf("%s: %s", command, &errs)
			}
			headline, _, _ = strings.Cut(out.String(), "\n")
			return headline, code
		}
		read := func(name string) string { return string(simtest.Must(os.ReadFile(filepath.Join(dir, name)))) }
		var doc struct {
			Sound bool
			Run   struct{ Counters emulator.Counters } `json:"chip_run"`
			Cure  *validate.Cure                       `json:"timing_cure"`
		}
		headline, code := spikefit("compare", "--set", queue, "--strict", "--no-theory", "--within", "1000%")
		if err := json.Unmarshal([]byte(read("compare/report.json")), &doc); err != nil || strings.Contains(headline, "NOT FIT") {
			t.Skip("it does not fit")
		}
		c := doc.Run.Counters
		faulty := c.DroppedSpikes > 0 || c.LateSpikes > 0 || c.Overruns > 0
		seen[fmt.Sprint(flags[1], faulty)]++
		title, _, _ := strings.Cut(read("compare/report.html"), "</title>")
		for _, text := range []string{headline, title} {
			if strings.Contains(text, "DROPS SPIKES") != (c.DroppedSpikes > 0) || (strings.Contains(text, "OVERRUNS") || strings.Contains(text, "LATE")) != (c.Overruns+c.LateSpikes > 0) {
				t.Fatalf("%q with %+v", text, c)
			}
		}
		if doc.Sound == faulty || faulty && code != exitFail || (doc.Cure != nil) != faulty {
			t.Fatalf("sound is %t, the cure %v and the exit code %d with %+v", doc.Sound, doc.Cure, code, c)
		}

		headline, _ = spikefit("sweep", "--vary", queue, "--within", "1000%")
		rows := simtest.Must(csv.NewReader(strings.NewReader(read("sweep/sweep.csv"))).ReadAll())
		cell := func(name string) string { return rows[1][slices.Index(rows[0], name)] }
		if cell("sound") != fmt.Sprint(!faulty) || faulty && (cell("pareto") == "true" || cell("verdict") == "pass" && !strings.Contains(headline, "not sound")) {
			t.Fatalf("%q and %q with %+v", headline, rows, c)
		}
		if headline, _ = spikefit("search", "--vary", queue, "--within", "1000%", "--confirm", "0"); strings.HasPrefix(headline, "FOUND ") && faulty {
			t.Fatalf("%q with %+v", headline, c)
		}
		if faulty && doc.Cure.Tried {
			seen["cured"]++
			spikefit("run", "--no-spikes", "--set", queue, "--set", strings.Join(doc.Cure.Settings, ","))
			if !strings.Contains(read("run/run.json"), `"sound": true`) {
				t.Fatalf("%v does not cure %+v", doc.Cure.Settings, c)
			}
		} else if faulty {
			t.Fatalf("no cure of %+v was found; the last try was %v", c, doc.Cure.Settings)
		}
	}
	for seed := range uint64(80) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			if seed >= 8 {
				testenv.Slow(t)
			}
			check(t, seed)
		})
	}
	if t.Log(seen); seen["cured"] == 0 {
		t.Error("no chip had a fault")
	}
}
