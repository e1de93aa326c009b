package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate"
)

// recordingFlags name files of recorded spikes, and settle what they leave open.
type recordingFlags struct {
	files   []string
	options network.RecordingOptions
	firstID int64
}

func (f *recordingFlags) add(cmd *cobra.Command) {
	flags, o := cmd.Flags(), &f.options
	flags.StringArrayVar(&f.files, "recording", nil, "judge the spikes in `FILE...` instead of a chip")
	flags.StringVar(&o.TimeUnit, "time-unit", "", "the `UNIT` of a recording's times: s, ms, us, steps or a tick, as 10ns")
	flags.Int64Var(&f.firstID, "first-id", 0, "the number `N` that a recording gives the first neuron")
	flags.StringVar(&o.Recorded, "recorded", "", "the `NEURONS` that were recorded: all, or a list such as E:0-199,I")
	flags.BoolVar(&o.Complete, "complete", false, "silence at the start or end of the recording is real")
	flags.StringSliceVar(&o.Columns, "columns", nil, "the `NAMES` of a recording's columns, such as neuron,time_ms; - skips one")
	flags.StringVar(&o.Rows, "rows", "", "the recording is a raster with a row for each `THING`: step or neuron")
	addTableFlags(cmd, &o.SkipColumns, &o.Where, &o.Array, &o.Decimal)
}

// take checks the flags, and returns the arguments that are not recordings. A
// flag takes one value, so the further files of "--recording a b c" arrive as
// arguments.
func (f *recordingFlags) take(cmd *cobra.Command, args []string) ([]string, error) {
	given := cmd.Flags().Changed
	if len(f.files) == 0 {
		if name := firstGiven(cmd, append([]string{"time-unit", "first-id", "recorded", "complete", "rows"}, tableFlagNames...)); name != "" {
			return nil, fmt.Errorf("--%s describes a recording; add --recording FILE, or leave it out", name)
		}
		return args, nil
	}
	for _, name := range []string{"chip", "set", "explain", "strict"} {
		if given(name) {
			return nil, fmt.Errorf("--%s needs a chip, and --recording takes the chip's place; leave one out", name)
		}
	}
	if given("first-id") {
		f.options.FirstID = &f.firstID
	}
	if len(args) == 0 {
		return nil, errors.New("name the network that was recorded: spikefit compare NETWORK --recording FILE")
	}
	at := max(slices.IndexFunc(args, looksLikeNetwork), 0)
	f.files = slices.Concat(f.files, args[:at], args[at+1:])
	return args[at : at+1], nil
}

func looksLikeNetwork(arg string) bool {
	return slices.Contains(network.Builtins(), arg) ||
		slices.Contains([]string{".yaml", ".yml", ".json", ".toml"}, strings.ToLower(filepath.Ext(arg)))
}

// compare reads the recording and judges it.
func (f *recordingFlags) compare(ctx context.Context, net *network.Network, b *validate.Baseline) (*validate.Result, error) {
	rec, err := network.ReadRecordingContext(ctx, net, f.files, f.options)
	if err != nil {
		return nil, err
	}
	return b.CompareRecording(ctx, rec)
}
