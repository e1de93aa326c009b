package main

import (
	"archive/zip"
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network/simtest"
)

// An endless is a command that reads the file "f", and the start of a file that goes on
// with one row, in which %d stands for the row's number.
type endless struct{ name, command, network, head, row string }

const (
	pair       = "populations: [{name: A, size: 100000000}, {name: B, size: 1}]\n"
	npyOfBytes = "\x93NUMPY\x01\x00\x45\x00{'descr': '|u1', 'fortran_order': False, 'shape': (100000000, %d), }\n "
	runIt      = "run n.yaml"
	compareIt  = "compare n.yaml --recording f"
)

var endlessFiles = []endless{
	{"synapses", runIt, pair + "projections: [{from: A, to: B, file: f}]", "pre,post,weight,delay\n", "0,0,90,1\n"},
	{"global ids", runIt, pair + "connections: f", "pre,post,weight,delay\n", "1,2,90,1\n"},
	{"names", runIt, pair + "projections: [{from: A, to: B, file: f, weight: 9, delay: 1}]", "pre,post\n", "n%d,x\n"},
	{"array of synapses", runIt, pair + "projections: [{from: A, to: A, file: f, columns: [pre, post], weight: 9, delay: 1}]", fmt.Sprintf(npyOfBytes, 2), "\x01"},
	{"matrix", runIt, pair + "projections: [{from: A, to: B, file: f, rows: source, weight: 9, delay: 1}]", fmt.Sprintf(npyOfBytes, 1), "\x01"},
	{"Matrix Market", "lut f", "", "%%MatrixMarket matrix coordinate real general\n1 1 999999999\n", "1 1 5\n"},
	{"neurons", runIt, "populations: [{name: A, size: 100000000, file: f}]", "neuron,v0\n", "%d,-60\n"},
	{"spikes", runIt, "populations: [{name: A, size: 1, spikes: f}, {name: B, size: 1}]", "neuron,time_ms\n", "0,100.5\n"},
	{"recording", compareIt, "populations: [{name: B, size: 2}]", "neuron,time_ms\n", "0,100.5\n"},
	{"raster", compareIt + " --rows step", "populations: [{name: B, size: 2}]", "", "1 1\n"},
	{"weights", "lut f", "", "", "100\n"},
	{"column of weights", "lut f", "", "weight\n", "100\n"},
	{"one line of weights", "lut f", "", "", "100,"},
	{"memory", "lut f --word s7.0", "", "", "0f\n"},
}

// start runs the command on a pipe, and writes to that until the command ends. It
// calls after once so many bytes have gone through.
func (e endless) start(t *testing.T, limit string, bytes int, after func(*exec.Cmd)) (code int, stderr string) {
	dir := t.TempDir()
	if err := errors.Join(os.WriteFile(filepath.Join(dir, "n.yaml"), []byte(e.network), 0o600), os.Symlink("/dev/stdin", filepath.Join(dir, "f"))); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command("sh", "-c", "ulimit -v "+limit+"; exec spikefit "+e.command)
	var output strings.Builder
	cmd.Dir, cmd.Stderr = dir, &output
	w := bufio.NewWriterSize(simtest.Must(cmd.StdinPipe()), 1<<16)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	block := strings.Repeat(e.row, 4096/len(e.row))
	written, err := w.WriteString(e.head)
	for i := 0; err == nil && written < bytes; i++ {
		var n int
		if strings.Contains(e.row, "%d") {
			n, err = fmt.Fprintf(w, e.row, i)
		} else {
			n, err = w.WriteString(block)
		}
		written += n
	}
	after(cmd)
	_ = cmd.Wait() // the exit code tells
	return cmd.ProcessState.ExitCode(), output.String()
}

// The pipe stays open, so a reader that waited for its end would hang the test.
func TestEveryReaderStopsOnCtrlC(t *testing.T) {
	for _, e := range endlessFiles {
		code, stderr := e.start(t, "unlimited", 1<<18, func(cmd *exec.Cmd) { _ = cmd.Process.Signal(syscall.SIGINT) })
		if code != exitInterrupted {
			t.Errorf("%s: exit code %d, %q", e.name, code, stderr)
		}
	}
}

var outOfMemory = regexp.MustCompile(`^spikefit: f\b[^\n]* (needs [\d.]+ [MG]iB of memory|longer than the limit)[^\n]*\n$`)

func TestEveryReaderChecksItsMemory(t *testing.T) {
	testenv.Slow(t)
	for _, e := range endlessFiles {
		code, stderr := e.start(t, "2097152", 1<<29, func(*exec.Cmd) {})
		if code != exitError || !outOfMemory.MatchString(stderr) {
			t.Errorf("%s: exit code %d, %.300q", e.name, code, stderr)
		}
	}
}

// An archive cannot come through a pipe.
func TestArchivesCheckTheirMemory(t *testing.T) {
	testenv.Slow(t)
	file := simtest.Must(os.Create(filepath.Join(t.TempDir(), "f")))
	archive := zip.NewWriter(file)
	w := simtest.Must(archive.CreateHeader(&zip.FileHeader{Name: "w.npy"}))
	_, err := io.WriteString(w, fmt.Sprintf(npyOfBytes, 1)+strings.Repeat("\x01", 100_000_000))
	if err := errors.Join(err, archive.Close(), file.Close()); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command("sh", "-c", "ulimit -v 2097152; exec spikefit lut f --matrix")
	cmd.Dir = filepath.Dir(file.Name())
	if output, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != exitError || !outOfMemory.Match(output) {
		t.Errorf("exit code %d, %.300q", cmd.ProcessState.ExitCode(), output)
	}
}
