package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate"
)

// A recorder writes the tables of a run as its events arrive.
type recorder struct {
	dir      *outdir.Dir
	net      *network.Network
	decimals int // that the time step has
	tables   []*csvFile
	err      error // the first from opening a table
}

type csvFile struct {
	*bufio.Writer
	name string
	file *os.File // nil once closed
}

func newRecorder(dir *outdir.Dir, net *network.Network) *recorder {
	const mostDecimals = 12
	_, fraction, _ := strings.Cut(strconv.FormatFloat(net.Step, 'f', -1, 64), ".")
	return &recorder{dir: dir, net: net, decimals: min(max(len(fraction), 1), mostDecimals)}
}

// open starts a table. If it cannot, it sets err.
func (r *recorder) open(name string, header ...string) *csvFile {
	t := &csvFile{name: name}
	if r.err == nil {
		r.err = r.dir.Check(name)
	}
	if r.err == nil {
		t.file, r.err = r.dir.Create(name)
	}
	if r.err == nil {
		t.Writer = bufio.NewWriterSize(t.file, 1<<16)
		_, r.err = t.WriteString(outdir.Row(header...))
		r.tables = append(r.tables, t)
	}
	return t
}

// line writes a row that was appended to the writer's available buffer.
func (t *csvFile) line(row []byte) error {
	_, err := t.Write(append(row, '\n'))
	return err
}

func (r *recorder) appendTime(row []byte, step int64) []byte {
	return strconv.AppendFloat(row, float64(step)*r.net.Step, 'f', r.decimals, 64)
}

func (r *recorder) spikes() func(step int64, population, neuron int) error {
	t := r.open(spikesCSV, "population", "neuron", "time_ms")
	names := make([]string, len(r.net.Populations))
	for i, p := range r.net.Populations {
		names[i] = outdir.Cell(p.Name) + ","
	}
	var last int64
	var time []byte // of the last step, since formatting it costs more than the rest
	return func(step int64, population, neuron int) error {
		if step != last {
			last, time = step, r.appendTime(append(time[:0], ','), step)
		}
		row := strconv.AppendInt(append(t.AvailableBuffer(), names[population]...), int64(neuron), 10)
		return t.line(append(row, time...))
	}
}

func (r *recorder) voltages(probes []validate.Probe) func(step int64, mV []float64) error {
	header := []string{"time_ms"}
	for _, p := range probes {
		header = append(header, fmt.Sprintf("%s:%d", r.net.Populations[p.Population].Name, p.Neuron))
	}
	t := r.open(voltageCSV, header...)
	return func(step int64, mV []float64) error {
		row := r.appendTime(t.AvailableBuffer(), step)
		for _, v := range mV {
			row = strconv.AppendFloat(append(row, ','), v, 'g', -1, 64)
		}
		return t.line(row)
	}
}

func (r *recorder) cycles() func(step int64, cycles []int64) {
	t := r.open(cyclesCSV, "step", "core", "cycles")
	return func(step int64, cycles []int64) {
		for core, n := range cycles {
			row := strconv.AppendInt(t.AvailableBuffer(), step, 10)
			row = strconv.AppendInt(append(row, ','), int64(core), 10)
			_ = t.line(strconv.AppendInt(append(row, ','), n, 10)) // close reports it
		}
	}
}

func (r *recorder) names() []string {
	var names []string
	for _, t := range r.tables {
		names = append(names, t.name)
	}
	return names
}

// close finishes the tables, and returns the first failure to write one. It may
// be called again.
func (r *recorder) close() error {
	var first error
	for _, t := range r.tables {
		if t.file == nil {
			continue
		}
		if err := cmp.Or(t.Flush(), t.file.Close()); err != nil && first == nil {
			first = fmt.Errorf("cannot write %s: %w", r.dir.Path(t.name), cmp.Or(errors.Unwrap(err), err))
		}
		t.file = nil
	}
	return first
}
