// Command precision finds the fewest voltage and current bits with which the
// fpga preset keeps the microcircuit's activity within a limit, and tries the
// short floats. It logs each run as it ends, and prints the rows of the tables in
// docs/precision.md.
//
//	go run ./bench/precision [-within 5] [-scale 1] [-threads 0] [ROW...]
//
// The rows are floor, nearest, stochastic, float16 and bfloat16; by default all.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate"
)

// ample is a width that takes a variable out of play.
const ample = 24

// starts says where the walk over the widths of voltage and current begins. A
// good guess only saves runs.
var starts = map[string][2]int{"floor": {15, 10}, "nearest": {9, 8}, "stochastic": {9, 8}}

// The binary points stay put, so that a width means the same in every run: a
// voltage spans ±32 mV and a current 8,192 pA.
func voltage(bits int) string { return fmt.Sprintf("s5.%d", bits-6) }
func current(bits int) string { return fmt.Sprintf("u13.%d", bits-13) }

func main() {
	opts := validate.Options{Seeds: 1, Store: validate.DefaultStore(), Brief: true}
	flag.Float64Var(&opts.WithinPercent, "within", 5, "the change in percent that passes")
	flag.IntVar(&opts.Threads, "threads", 0, "threads; 0 for all cores")
	scale := flag.Float64("scale", 1, "size of the microcircuit")
	flag.Parse()
	rows := flag.Args()
	if len(rows) == 0 {
		rows = []string{"floor", "nearest", "stochastic", "float16", "bfloat16"}
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := study(ctx, *scale, opts, rows)
	stop()
	if err != nil {
		log.Fatal(err)
	}
}

// A lab runs designs. After an error it runs no more, and every design passes,
// so that the walks end.
type lab struct {
	ctx  context.Context
	net  *network.Network
	opts validate.Options
	err  error
}

// An outcome is a design's verdict, and a table cell that describes it.
type outcome struct {
	pass bool
	cell string
}

func study(ctx context.Context, scale float64, opts validate.Options, rows []string) error {
	net, err := network.Load("microcircuit")
	if err == nil && scale != 1 {
		net, err = net.Scaled(scale)
	}
	l := &lab{ctx, net, opts, err}
	for _, name := range rows {
		row := l.floatRow
		if _, fixed := starts[name]; fixed {
			row = l.fixedRow
		}
		if text := row(name); l.err == nil {
			fmt.Println(text)
		}
	}
	return l.err
}

// fixedRow narrows each variable alone, and then both, adding a bit to each until
// they pass on two seeds.
func (l *lab) fixedRow(rounding string) string {
	try := func(seed uint64, v, i int) outcome { return l.try(seed, rounding, voltage(v), current(i)) }
	v, atV, belowV := fewest(starts[rounding][0], func(bits int) outcome { return try(1, bits, ample) })
	i, atI, belowI := fewest(starts[rounding][1], func(bits int) outcome { return try(1, ample, bits) })
	row := fmt.Sprintf("| %s | **%d**: %s | %s | **%d**: %s | %s |", rounding, v, atV.cell, belowV.cell, i, atI.cell, belowI.cell)
	for (!try(1, v, i).pass || !try(2, v, i).pass) && max(v, i) < ample {
		v, i = v+1, i+1
	}
	return fmt.Sprintf("%s **%d + %d** |", row, v, i)
}

// fewest walks from a width to one that passes where the next narrower does not.
func fewest(bits int, try func(bits int) outcome) (_ int, at, below outcome) {
	for at = try(bits); !at.pass && bits < ample; at = try(bits) {
		bits, below = bits+1, at
	}
	for below.cell == "" && bits > 2 {
		if narrower := try(bits - 1); narrower.pass {
			bits, at = bits-1, narrower
		} else {
			below = narrower
		}
	}
	return bits, at, below
}

func (l *lab) floatRow(format string) string {
	return fmt.Sprintf("| %s | %s | %s |", format, l.try(1, "even", format, format).cell, l.try(1, "stochastic", format, format).cell)
}

func (l *lab) try(seed uint64, rounding, voltage, current string) outcome {
	var chip *hw.Chip
	var result *validate.Result
	if l.err == nil {
		chip, l.err = hw.Load("fpga", "state.rounding="+rounding, "state.voltage="+voltage, "state.current="+current)
	}
	if l.opts.Seed = seed; l.err == nil {
		result, l.err = validate.Compare(l.ctx, l.net, chip, l.opts)
	}
	if l.err != nil {
		return outcome{pass: true}
	}
	cell := string(result.Verdict)
	if c := result.Changes.Furthest(); c != nil {
		cell += fmt.Sprintf(", %s `%s` %v to %v", c.Population, c.Measure, c.Low, c.High)
	}
	log.Printf("seed %d, %s, %s and %s: %s; %d saturations; sound: %t. %s",
		seed, rounding, voltage, current, cell, result.Chip.Counters.Saturations, result.Chip.Sound(), result.Summary)
	return outcome{result.Verdict == validate.Pass, cell}
}
