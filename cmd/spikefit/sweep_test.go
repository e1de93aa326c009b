package main

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/spikefit/spikefit/internal/testenv"
)

func smallNetwork(t *testing.T) string { return testenv.Root(t, "explore", "testdata", "small.yaml") }

// sweepCommand is a process that sweeps 3 widths of the weights by some of the voltage.
func sweepCommand(t *testing.T, out, voltages string, flags ...string) *exec.Cmd {
	args := []string{"sweep", smallNetwork(t), "--vary", "weights.bits=1..3", "--vary", "state.voltage=" + voltages, "--out", out}
	cmd := exec.CommandContext(t.Context(), "spikefit", append(args, flags...)...)
	cmd.Env = append(os.Environ(), "SPIKEFIT_CACHE=off")
	return cmd
}

// finish runs a sweep to its end, and returns what it printed and its table.
func finish(t *testing.T, cmd *exec.Cmd, out string) (printed, table string) {
	t.Helper()
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd.Args, err, output)
	}
	data, err := os.ReadFile(filepath.Join(out, sweepCSV))
	if err != nil {
		t.Fatal(err)
	}
	return string(output), string(data)
}

func storedRuns(out string) []string {
	files, _ := filepath.Glob(filepath.Join(out, storeFolder, "*.json"))
	return files
}

func TestAKilledSweepGivesTheSameTable(t *testing.T) {
	const voltages = "6..16:2"
	calm, killed := t.TempDir(), t.TempDir()
	_, want := finish(t, sweepCommand(t, calm, voltages, "--threads", "1"), calm)

	// Each process dies at a random moment after it has stored a run.
	random := rand.New(rand.NewPCG(1, 2))
	for range 4 {
		before := len(storedRuns(killed))
		cmd := sweepCommand(t, killed, voltages)
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		ended := make(chan struct{}, 1)
		go func() {
			_ = cmd.Wait() // it is meant to die
			ended <- struct{}{}
		}()
		for len(ended) == 0 && len(storedRuns(killed)) == before {
			time.Sleep(time.Millisecond)
		}
		time.Sleep(time.Duration(random.Int64N(int64(20 * time.Millisecond))))
		_ = cmd.Process.Kill() // it may have ended
		<-ended
	}

	// Two processes then share what is left.
	other := sweepCommand(t, killed, voltages)
	if err := other.Start(); err != nil {
		t.Fatal(err)
	}
	printed, got := finish(t, sweepCommand(t, killed, voltages, "--threads", "3"), killed)
	if err := other.Wait(); err != nil {
		t.Errorf("the second process: %v", err)
	}
	if got != want || !strings.Contains(printed, "already stored") {
		t.Errorf("%s\ngot\n%s\nwant\n%s", printed, got, want)
	}
}
