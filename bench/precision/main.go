// Command precision finds the fewest voltage and current bits with which the
// fpga preset keeps the microcircuit's activity, and tries the short floats. It
// prints each run as it ends, and then the tables of docs/precision.md.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"strings"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate"
)

// ample is a width that takes a variable out of play.
const ample = 24

// starts says where the walk over widths begins. A good guess only saves runs.
var starts = []struct {
	rounding         string
	voltage, current int
}{
	{"floor", 17, 13},
	{"nearest", 12, 9},
	{"stochastic", 10, 7},
}

func main() {
	scale := flag.Float64("scale", 1, "size of the microcircuit")
	threads := flag.Int("threads", 0, "threads; 0 for all cores")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := study(ctx, *scale, *threads)
	stop()
	if err != nil {
		log.Fatal(err)
	}
}

// A lab runs designs. After an error it runs no more, and every design passes,
// so that the walks end.
type lab struct {
	ctx     context.Context
	net     *network.Network
	threads int
	err     error
}

// An outcome is a design's verdict, and a table cell that describes it.
type outcome struct {
	pass bool
	cell string
}

func study(ctx context.Context, scale float64, threads int) error {
	net, err := network.Load("microcircuit")
	if err == nil && scale != 1 {
		net, err = net.Scaled(scale)
	}
	if err != nil {
		return err
	}
	l := &lab{ctx: ctx, net: net, threads: threads}
	fixed, floats := l.fixedTable(), l.floatTable()
	if l.err == nil {
		fmt.Printf("\n%s\n%s", fixed, floats)
	}
	return l.err
}

func (l *lab) fixedTable() string {
	var table strings.Builder
	table.WriteString("| Rounding | Voltage bits | One fewer | Current bits | One fewer | Both, on seeds 1 and 2 |\n|---|---|---|---|---|---|\n")
	for _, s := range starts {
		v, atV, belowV := fewest(s.voltage, func(bits int) outcome { return l.try(1, s.rounding, bits, ample) })
		i, atI, belowI := fewest(s.current, func(bits int) outcome { return l.try(1, s.rounding, ample, bits) })
		fmt.Fprintf(&table, "| %s | **%d**: %s | %s | **%d**: %s | %s | ", s.rounding, v, atV.cell, belowV.cell, i, atI.cell, belowI.cell)
		for (!l.try(1, s.rounding, v, i).pass || !l.try(2, s.rounding, v, i).pass) && max(v, i) < ample {
			v, i = v+1, i+1
		}
		fmt.Fprintf(&table, "**%d + %d** |\n", v, i)
	}
	return table.String()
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

func (l *lab) floatTable() string {
	var table strings.Builder
	table.WriteString("| Voltage and current | Rounded to even | Rounded stochastically |\n|---|---|---|\n")
	for _, format := range []string{"float16", "bfloat16"} {
		fmt.Fprintf(&table, "| %s | %s | %s |\n", format, l.try(1, "even", format, format).cell, l.try(1, "stochastic", format, format).cell)
	}
	return table.String()
}

func (l *lab) try(seed uint64, rounding string, voltage, current any) outcome {
	sets := []string{"state.rounding=" + rounding, fmt.Sprint("state.voltage=", voltage), fmt.Sprint("state.current=", current)}
	var chip *hw.Chip
	var result *validate.Result
	if l.err == nil {
		chip, l.err = hw.Load("fpga", sets...)
	}
	if l.err == nil {
		result, l.err = validate.Compare(l.ctx, l.net, chip, validate.Options{
			Seed: seed, Threads: l.threads, Store: validate.DefaultStore(), Brief: true,
		})
	}
	if l.err != nil {
		return outcome{pass: true}
	}
	cell := string(result.Verdict)
	if worst := result.Worst(); worst != nil {
		cell += fmt.Sprintf(", %.2f (%s %s)", worst.Ratio(), worst.Population, strings.ToUpper(string(worst.Measure)))
	}
	counters, formats := result.Chip.Counters, result.Chip.Formats
	fmt.Printf("seed %d, %s, %v and %v: %s; %d saturations, %d late and %d dropped spikes\n",
		seed, rounding, formats.Voltage, formats.Current, cell, counters.Saturations, counters.LateSpikes, counters.DroppedSpikes)
	return outcome{result.Verdict == validate.Pass, cell}
}
