// Code generated from the first release's packages with go/types. DO NOT EDIT.

package api

import (
	"context"
	"io"
	"testing"
	"time"

	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/explore"
	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/fixedpoint/lut"
	"github.com/spikefit/spikefit/golden"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/board"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/rtlgen"
	"github.com/spikefit/spikefit/rtlgen/memfile"
	"github.com/spikefit/spikefit/validate"
	"github.com/spikefit/spikefit/validate/theory"
)

func TestConstants(t *testing.T) {
	equal[untypedString](t, explore.BySpikes, "spikes")
	equal[validate.Verdict](t, explore.DoesNotFit, "does-not-fit")
	equal[validate.Verdict](t, explore.Invalid, "invalid")
	equal[fixedpoint.Kind](t, fixedpoint.BFloat16, 2)
	equal[fixedpoint.Rounding](t, fixedpoint.Even, 3)
	equal[fixedpoint.Kind](t, fixedpoint.Fixed, 0)
	equal[fixedpoint.Kind](t, fixedpoint.Float16, 1)
	equal[fixedpoint.Kind](t, fixedpoint.Float32, 3)
	equal[fixedpoint.Kind](t, fixedpoint.Float64, 4)
	equal[fixedpoint.Rounding](t, fixedpoint.Floor, 0)
	equal[fixedpoint.Rounding](t, fixedpoint.Nearest, 2)
	equal[fixedpoint.Overflow](t, fixedpoint.Saturate, 0)
	equal[fixedpoint.Rounding](t, fixedpoint.Stochastic, 4)
	equal[fixedpoint.Overflow](t, fixedpoint.Wrap, 1)
	equal[fixedpoint.Rounding](t, fixedpoint.Zero, 1)
	equal[lut.Kind](t, lut.Float16, 4)
	equal[lut.Kind](t, lut.Float32, 5)
	equal[lut.Kind](t, lut.Float64, 6)
	equal[lut.Kind](t, lut.KMeans, 2)
	equal[lut.Kind](t, lut.Linear, 3)
	equal[untypedInt](t, lut.MaxBins, 1048576)
	equal[lut.Kind](t, lut.Moment, 1)
	equal[lut.Kind](t, lut.Naive, 0)
	equal[untypedString](t, hw.BusFabric, "bus")
	equal[untypedString](t, hw.CoreConstants, "core")
	equal[untypedString](t, hw.CoreScope, "core")
	equal[untypedString](t, hw.CrossbarCore, "crossbar")
	equal[hw.Kind](t, hw.DelayBits, "delays")
	equal[hw.Role](t, hw.DelayRole, "delay")
	equal[hw.Coding](t, hw.Direct, "direct")
	equal[untypedString](t, hw.EventFabric, "events")
	equal[untypedString](t, hw.ExactScheme, "exact")
	equal[hw.Kind](t, hw.HeaderBits, "row_headers")
	equal[untypedString](t, hw.HeldScheme, "held")
	equal[untypedString](t, hw.HostConstants, "host")
	equal[untypedString](t, hw.IndexedRows, "indexed")
	equal[untypedInt](t, hw.Links, 6)
	equal[untypedString](t, hw.LoadScale, "load")
	equal[untypedString](t, hw.NearestAssignment, "nearest")
	equal[hw.Kind](t, hw.NeuronBits, "neuron_state")
	equal[hw.Role](t, hw.NeuronRole, "neuron")
	equal[untypedString](t, hw.PaddedRows, "padded")
	equal[hw.Kind](t, hw.PaddingBits, "padding")
	equal[hw.Role](t, hw.PoissonRole, "poisson")
	equal[untypedString](t, hw.ProjectionScope, "projection")
	equal[hw.Kind](t, hw.QueueBits, "queues")
	equal[hw.Kind](t, hw.RingBits, "ring_buffers")
	equal[hw.Kind](t, hw.RoutingBits, "routing")
	equal[untypedString](t, hw.RowCore, "rows")
	equal[untypedString](t, hw.RowScope, "row")
	equal[hw.Coding](t, hw.Scaled, "scaled")
	equal[untypedString](t, hw.StochasticAssignment, "stochastic")
	equal[hw.Role](t, hw.SynapseRole, "synapse")
	equal[hw.Kind](t, hw.TableBits, "tables")
	equal[hw.Coding](t, hw.Tabled, "table")
	equal[hw.Kind](t, hw.TargetBits, "targets")
	equal[untypedString](t, hw.TorusFabric, "torus")
	equal[hw.Kind](t, hw.TotalBits, "total")
	equal[hw.Kind](t, hw.WeightBits, "weights")
	equal[untypedString](t, hw.WeightScale, "weight")
	equal[network.Rule](t, network.Bernoulli, 3)
	equal[network.Shape](t, network.Constant, 0)
	equal[network.Rule](t, network.FixedIndegree, 1)
	equal[network.Rule](t, network.FixedTotal, 2)
	equal[network.Rule](t, network.Listed, 4)
	equal[network.Shape](t, network.Lognormal, 2)
	equal[network.Shape](t, network.Normal, 1)
	equal[network.Shape](t, network.Uniform, 3)
	equal[untypedString](t, rtlgen.Icarus, "icarus")
	equal[untypedString](t, rtlgen.Verilator, "verilator")
	equal[memfile.Format](t, memfile.Bin, "bin")
	equal[memfile.Format](t, memfile.C, "c")
	equal[memfile.Format](t, memfile.COE, "coe")
	equal[memfile.Format](t, memfile.Gowin, "gowin")
	equal[memfile.Format](t, memfile.IntelHex, "ihex")
	equal[memfile.Format](t, memfile.IntelHexWords, "ihex-words")
	equal[memfile.Format](t, memfile.Lattice, "lattice")
	equal[memfile.Format](t, memfile.MIF, "mif")
	equal[memfile.Format](t, memfile.Memb, "memb")
	equal[memfile.Format](t, memfile.Memh, "memh")
	equal[memfile.Format](t, memfile.SRecord, "srec")
	equal[memfile.Format](t, memfile.VHDL, "vhdl")
	equal[validate.Measure](t, validate.CC, "cc")
	equal[validate.Measure](t, validate.CV, "cv")
	equal[untypedInt](t, validate.DefaultSeeds, 5)
	equal[validate.Measure](t, validate.FR, "fr")
	equal[validate.Verdict](t, validate.Fail, "fail")
	equal[validate.Verdict](t, validate.Inconclusive, "inconclusive")
	equal[validate.Verdict](t, validate.Pass, "pass")
	is[untypedString](validate.Revision) // its value rises whenever results change
	equal[theory.Outlook](t, theory.Doubtful, "doubtful")
	equal[theory.Outlook](t, theory.Likely, "likely")
	equal[theory.Outlook](t, theory.Unknown, "unknown")
	equal[theory.Outlook](t, theory.Unlikely, "unlikely")
}

// Package emulator.
func _() {
	is[func(context.Context, *hw.Image, []network.Event, emulator.Options) (*emulator.Machine, error)](emulator.New)
}

func _(x emulator.Bin) {
	compares(x)
	is[*int64](&x.Low, &x.High, &x.Count)
	_ = emulator.Bin{Low: x.Low, High: x.High, Count: x.Count}
}

func _(x emulator.Counters) {
	compares(x)
	is[*int64](&x.DroppedSpikes, &x.LateSpikes, &x.Overruns, &x.Saturations, &x.LostSynapses, &x.ZeroedWeights, &x.ClippedWeights, &x.ClippedDelays, &x.ReinjectedPackets)
	_ = emulator.Counters{DroppedSpikes: x.DroppedSpikes, LateSpikes: x.LateSpikes, Overruns: x.Overruns,
		Saturations: x.Saturations, LostSynapses: x.LostSynapses, ZeroedWeights: x.ZeroedWeights,
		ClippedWeights: x.ClippedWeights, ClippedDelays: x.ClippedDelays, ReinjectedPackets: x.ReinjectedPackets}
}

func _(x emulator.Cycles) {
	is[*float64](&x.Mean, &x.BusiestMean, &x.LeastSlowdown, &x.SlowestClock)
	is[*int64](&x.Max, &x.Budget, &x.Needed)
	is[*[]emulator.Bin](&x.Histogram)
	is[*int](&x.BusiestCore)
	is[*bool](&x.Estimated)
	_ = emulator.Cycles{Mean: x.Mean, Max: x.Max, Budget: x.Budget, Histogram: x.Histogram,
		BusiestCore: x.BusiestCore, BusiestMean: x.BusiestMean, Needed: x.Needed, LeastSlowdown: x.LeastSlowdown,
		SlowestClock: x.SlowestClock, Estimated: x.Estimated}
}

func _(x emulator.Formats) {
	compares(x)
	is[*fixedpoint.Format](&x.Voltage, &x.Current)
	_ = emulator.Formats{Voltage: x.Voltage, Current: x.Current}
}

func _(x emulator.Link) {
	compares(x)
	is[*string](&x.Name)
	is[*int64](&x.Packets, &x.PeakPackets)
	is[*float64](&x.MeanLoad, &x.PeakLoad)
	_ = emulator.Link{Name: x.Name, Packets: x.Packets, PeakPackets: x.PeakPackets, MeanLoad: x.MeanLoad,
		PeakLoad: x.PeakLoad}
}

func _(x emulator.Machine) {
	is[func(*emulator.Machine, int, func(step int64, fired []uint32))]((*emulator.Machine).Advance)
	is[func(*emulator.Machine)]((*emulator.Machine).Close)
	is[func(*emulator.Machine, uint32) float64]((*emulator.Machine).Current)
	is[func(*emulator.Machine) []int64]((*emulator.Machine).Cycles)
	is[func(*emulator.Machine) []int64]((*emulator.Machine).Dropped)
	is[func(*emulator.Machine) emulator.Report]((*emulator.Machine).Report)
	is[func(*emulator.Machine, int) *hw.Memory]((*emulator.Machine).State)
	is[func(*emulator.Machine, uint32) float64]((*emulator.Machine).Voltage)
}

func _(x emulator.Options) {
	is[*int](&x.Threads)
	is[*func(done float64)](&x.Progress)
	is[*func(step int64, cycles []int64)](&x.OnCycles)
	_ = emulator.Options{Threads: x.Threads, Progress: x.Progress, OnCycles: x.OnCycles}
}

func _(x emulator.Queue) {
	compares(x)
	is[*int](&x.Size, &x.Peak, &x.Core, &x.Needed)
	_ = emulator.Queue{Size: x.Size, Peak: x.Peak, Core: x.Core, Needed: x.Needed}
}

func _(x emulator.Report) {
	is[*int](&x.Cores, &x.Chips)
	is[*emulator.Formats](&x.Formats)
	is[*emulator.Counters](&x.Counters)
	is[*emulator.Cycles](&x.Cycles)
	is[*emulator.Queue](&x.Queue)
	is[**emulator.Link](&x.Link)
	is[*[]string](&x.Warnings)
	_ = emulator.Report{Cores: x.Cores, Chips: x.Chips, Formats: x.Formats, Counters: x.Counters, Cycles: x.Cycles,
		Queue: x.Queue, Link: x.Link, Warnings: x.Warnings}
}

// Package explore.
func _() {
	is[func(string) (explore.Axis, error)](explore.ParseAxis)
	is[func(context.Context, string, string) error](explore.RunTask)
}

func _(x explore.Axis) {
	is[*string](&x.Key)
	is[*[]string](&x.Values)
	_ = explore.Axis{Key: x.Key, Values: x.Values}
}

func _(x explore.Candidate) {
	is[*explore.Design](&x.Design)
	is[*[]explore.Outcome](&x.Confirmations)
	is[*[]string](&x.Values)
	is[**hw.Chip](&x.Chip)
	is[*explore.Outcome](&x.Outcome)
	is[*bool](&x.Pareto)
	is[*uint64](&x.Seed)
	is[*validate.Verdict](&x.Verdict)
	is[*string](&x.Reason, &x.Remedy, &x.Population, &x.Measure)
	is[*float64](&x.Error, &x.KS, &x.Limit, &x.BitsPerSynapse, &x.CyclesMean)
	is[*int64](&x.BitsTotal, &x.BitsWeights, &x.CyclesMax, &x.CyclesBudget)
	is[*int](&x.Cores)
	is[*emulator.Counters](&x.Counters)
	_ = explore.Candidate{Design: x.Design, Confirmations: x.Confirmations}
	is[func(explore.Candidate) bool](explore.Candidate.Ran)
	is[func(explore.Candidate) bool](explore.Candidate.Scored)
}

func _(x explore.Design) {
	is[*[]string](&x.Values)
	is[**hw.Chip](&x.Chip)
	is[*explore.Outcome](&x.Outcome)
	is[*bool](&x.Pareto)
	is[*uint64](&x.Seed)
	is[*validate.Verdict](&x.Verdict)
	is[*string](&x.Reason, &x.Remedy, &x.Population, &x.Measure)
	is[*float64](&x.Error, &x.KS, &x.Limit, &x.BitsPerSynapse, &x.CyclesMean)
	is[*int64](&x.BitsTotal, &x.BitsWeights, &x.CyclesMax, &x.CyclesBudget)
	is[*int](&x.Cores)
	is[*emulator.Counters](&x.Counters)
	_ = explore.Design{Values: x.Values, Chip: x.Chip, Outcome: x.Outcome, Pareto: x.Pareto}
	is[func(explore.Design) bool](explore.Design.Ran)
	is[func(explore.Design) bool](explore.Design.Scored)
}

func _(x explore.Finding) {
	is[*explore.Result](&x.Result)
	is[**explore.Candidate](&x.Winner)
	is[*[]explore.Candidate](&x.Rejected)
	is[*[]explore.Design](&x.Neighbours, &x.Designs)
	is[*[]explore.Axis](&x.Axes)
	is[*int](&x.Runs, &x.Reused)
	_ = explore.Finding{Result: x.Result, Winner: x.Winner, Rejected: x.Rejected, Neighbours: x.Neighbours}
	is[func(*explore.Finding, explore.Design) []string]((*explore.Finding).Settings)
	is[func(*explore.Finding) *explore.Design]((*explore.Finding).Smallest)
	is[func(*explore.Finding) validate.Verdict]((*explore.Finding).Verdict)
	is[func(*explore.Finding, io.Writer) error]((*explore.Finding).WriteCSV)
}

func _(x explore.Outcome) {
	compares(x)
	is[*uint64](&x.Seed)
	is[*validate.Verdict](&x.Verdict)
	is[*string](&x.Reason, &x.Remedy, &x.Population, &x.Measure)
	is[*float64](&x.Error, &x.KS, &x.Limit, &x.BitsPerSynapse, &x.CyclesMean)
	is[*int64](&x.BitsTotal, &x.BitsWeights, &x.CyclesMax, &x.CyclesBudget)
	is[*int](&x.Cores)
	is[*emulator.Counters](&x.Counters)
	_ = explore.Outcome{Seed: x.Seed, Verdict: x.Verdict, Reason: x.Reason, Remedy: x.Remedy, Error: x.Error,
		Population: x.Population, Measure: x.Measure, KS: x.KS, Limit: x.Limit, BitsTotal: x.BitsTotal,
		BitsWeights: x.BitsWeights, BitsPerSynapse: x.BitsPerSynapse, Cores: x.Cores, CyclesMean: x.CyclesMean,
		CyclesMax: x.CyclesMax, CyclesBudget: x.CyclesBudget, Counters: x.Counters}
	is[func(explore.Outcome) bool](explore.Outcome.Ran)
	is[func(explore.Outcome) bool](explore.Outcome.Scored)
}

func _(x explore.Result) {
	is[*[]explore.Axis](&x.Axes)
	is[*[]explore.Design](&x.Designs)
	is[*int](&x.Runs, &x.Reused)
	_ = explore.Result{Axes: x.Axes, Designs: x.Designs, Runs: x.Runs, Reused: x.Reused}
	is[func(*explore.Result, explore.Design) []string]((*explore.Result).Settings)
	is[func(*explore.Result) *explore.Design]((*explore.Result).Smallest)
	is[func(*explore.Result, io.Writer) error]((*explore.Result).WriteCSV)
}

func _(x explore.Slurm) {
	is[*[]string](&x.Command)
	is[*string](&x.Partition, &x.Account, &x.Time, &x.Memory)
	is[*int](&x.CPUs)
	is[*func(message string)](&x.Notify)
	_ = explore.Slurm{Command: x.Command, Partition: x.Partition, Account: x.Account, Time: x.Time, Memory: x.Memory,
		CPUs: x.CPUs, Notify: x.Notify}
}

func _(x explore.Study) {
	is[**network.Network](&x.Network)
	is[**hw.Chip](&x.Chip)
	is[*[]explore.Axis](&x.Axes)
	is[*validate.Options](&x.Options)
	is[*string](&x.Dir)
	is[**explore.Slurm](&x.Slurm)
	is[*func(explore.Workload)](&x.Starting)
	_ = explore.Study{Network: x.Network, Chip: x.Chip, Axes: x.Axes, Options: x.Options, Dir: x.Dir, Slurm: x.Slurm,
		Starting: x.Starting}
	is[func(*explore.Study, context.Context, int) (*explore.Finding, error)]((*explore.Study).Search)
	is[func(*explore.Study, context.Context) (*explore.Result, error)]((*explore.Study).Sweep)
}

func _(x explore.Workload) {
	compares(x)
	is[*int](&x.Designs, &x.Stored, &x.Runs)
	is[*time.Duration](&x.Estimate)
	_ = explore.Workload{Designs: x.Designs, Stored: x.Stored, Runs: x.Runs, Estimate: x.Estimate}
}

// Package fixedpoint.
func _() {
	is[func(int, bool, float64) fixedpoint.Format](fixedpoint.Fit)
	is[func(int64, int64) fixedpoint.Wide](fixedpoint.Mul)
	is[func(string) (fixedpoint.Format, error)](fixedpoint.Parse)
	is[func(int64) fixedpoint.Wide](fixedpoint.WideOf)
}

func _(x fixedpoint.Format) {
	compares(x)
	is[*fixedpoint.Kind](&x.Kind)
	is[*bool](&x.Signed)
	is[*int](&x.Int, &x.Frac)
	_ = fixedpoint.Format{Kind: x.Kind, Signed: x.Signed, Int: x.Int, Frac: x.Frac}
	is[func(fixedpoint.Format, uint64) float64](fixedpoint.Format.Decode)
	is[func(fixedpoint.Format, float64, fixedpoint.Mode, uint32) (uint64, bool)](fixedpoint.Format.Encode)
	is[func(fixedpoint.Format) bool](fixedpoint.Format.IsFloat)
	is[func(fixedpoint.Format) ([]byte, error)](fixedpoint.Format.MarshalText)
	is[func(fixedpoint.Format) float64](fixedpoint.Format.Max)
	is[func(fixedpoint.Format) float64](fixedpoint.Format.Min)
	is[func(fixedpoint.Format, fixedpoint.Wide, uint, fixedpoint.Mode, uint32) (int64, bool)](fixedpoint.Format.Narrow)
	is[func(fixedpoint.Format, float64, fixedpoint.Mode, uint32) (float64, bool)](fixedpoint.Format.Quantize)
	is[func(fixedpoint.Format) float64](fixedpoint.Format.Step)
	is[func(fixedpoint.Format) string](fixedpoint.Format.String)
	is[func(*fixedpoint.Format, []byte) error]((*fixedpoint.Format).UnmarshalText)
	is[func(fixedpoint.Format) int](fixedpoint.Format.Width)
}

func _(x fixedpoint.Kind) {
	compares(x)
	_ = (*uint8)(&x)
}

func _(x fixedpoint.Mode) {
	compares(x)
	is[*fixedpoint.Rounding](&x.Rounding)
	is[*fixedpoint.Overflow](&x.Overflow)
	_ = fixedpoint.Mode{Rounding: x.Rounding, Overflow: x.Overflow}
}

func _(x fixedpoint.Overflow) {
	compares(x)
	_ = (*uint8)(&x)
	is[func(fixedpoint.Overflow) ([]byte, error)](fixedpoint.Overflow.MarshalText)
	is[func(fixedpoint.Overflow) string](fixedpoint.Overflow.String)
	is[func(*fixedpoint.Overflow, []byte) error]((*fixedpoint.Overflow).UnmarshalText)
}

func _(x fixedpoint.Rounding) {
	compares(x)
	_ = (*uint8)(&x)
	is[func(fixedpoint.Rounding) ([]byte, error)](fixedpoint.Rounding.MarshalText)
	is[func(fixedpoint.Rounding) string](fixedpoint.Rounding.String)
	is[func(*fixedpoint.Rounding, []byte) error]((*fixedpoint.Rounding).UnmarshalText)
}

func _(x fixedpoint.Wide) {
	compares(x)
	is[func(fixedpoint.Wide, fixedpoint.Wide) fixedpoint.Wide](fixedpoint.Wide.Add)
	is[func(fixedpoint.Wide, int) fixedpoint.Wide](fixedpoint.Wide.Shift)
	is[func(fixedpoint.Wide, fixedpoint.Wide) fixedpoint.Wide](fixedpoint.Wide.Sub)
}

// Package lut.
func _() {
	is[func(float64, float64) (*lut.Distribution, error)](lut.Lognormal)
	is[func(float64, float64) (*lut.Distribution, error)](lut.Normal)
	is[func([]float64) (*lut.Distribution, error)](lut.Sample)
	is[func(float64, float64) (*lut.Distribution, error)](lut.Uniform)
}

func _(x lut.Distribution) {
	is[func(*lut.Distribution, *lut.Table, bool) lut.Effect]((*lut.Distribution).Effect)
	is[func(*lut.Distribution, lut.Kind, int) (*lut.Table, error)]((*lut.Distribution).Table)
}

func _(x lut.Effect) {
	is[*float64](&x.OriginalMean, &x.OriginalStd, &x.Mean, &x.Std, &x.RMSError, &x.Zeroed)
	is[*[]float64](&x.Shares)
	_ = lut.Effect{OriginalMean: x.OriginalMean, OriginalStd: x.OriginalStd, Mean: x.Mean, Std: x.Std,
		RMSError: x.RMSError, Zeroed: x.Zeroed, Shares: x.Shares}
}

func _(x lut.Kind) {
	compares(x)
	_ = (*uint8)(&x)
	is[func(lut.Kind) ([]byte, error)](lut.Kind.MarshalText)
	is[func(lut.Kind) string](lut.Kind.String)
	is[func(lut.Kind) bool](lut.Kind.Tabled)
	is[func(*lut.Kind, []byte) error]((*lut.Kind).UnmarshalText)
}

func _(x lut.Table) {
	is[*[]float64](&x.Values, &x.Edges)
	_ = lut.Table{Values: x.Values, Edges: x.Edges}
	is[func(*lut.Table, float64) int]((*lut.Table).Index)
	is[func(*lut.Table, float64, uint32) int]((*lut.Table).IndexStochastic)
	is[func(*lut.Table, fixedpoint.Format) (*lut.Table, int)]((*lut.Table).Stored)
}

// Package golden.
func _() {
	is[func(context.Context, *network.Instance, golden.Options) (*golden.Model, error)](golden.New)
}

func _(x golden.Model) {
	is[func(*golden.Model, int, func(step int64, fired []uint32))]((*golden.Model).Advance)
	is[func(*golden.Model)]((*golden.Model).Close)
	is[func(*golden.Model, uint32) float64]((*golden.Model).Current)
	is[func(*golden.Model, uint32) float64]((*golden.Model).Voltage)
}

func _(x golden.Options) {
	is[*int](&x.Threads)
	is[*func(done float64)](&x.Progress)
	_ = golden.Options{Threads: x.Threads, Progress: x.Progress}
}

// Package hw.
func _() {
	is[func(context.Context, *network.Instance, *hw.Chip, hw.Options) (*hw.Image, error)](hw.Compile)
	is[func(context.Context, *network.Network, *hw.Chip) (*hw.Image, error)](hw.Estimate)
	is[func(string) ([]string, error)](hw.Files)
	is[func() []hw.Kind](hw.Kinds)
	is[func(string, ...string) (*hw.Chip, error)](hw.Load)
	is[func(context.Context, *network.Instance, *hw.Chip, hw.Options) (*hw.Image, error)](hw.Plan)
	is[func(string) ([]byte, bool)](hw.Preset)
	is[func() []string](hw.Presets)
}

func _(x hw.Bandwidth) {
	compares(x)
	is[*float64](&x.Events, &x.Rows, &x.Bits)
	_ = hw.Bandwidth{Events: x.Events, Rows: x.Rows, Bits: x.Bits}
}

func _(x hw.Bits) {
	_ = (*map[hw.Kind]int64)(&x)
}

func _(x hw.Budget) {
	is[*int64](&x.Synapses, &x.Float64Bits)
	is[*int](&x.Cores, &x.Chips)
	is[*hw.Bits](&x.Bits)
	is[*float64](&x.BitsPerSynapse)
	_ = hw.Budget{Synapses: x.Synapses, Cores: x.Cores, Chips: x.Chips, Bits: x.Bits,
		BitsPerSynapse: x.BitsPerSynapse, Float64Bits: x.Float64Bits}
}

func _(x hw.Chip) {
	compares(x)
	is[*string](&x.Name, &x.Description)
	is[*bool](&x.Silicon)
	is[*float64](&x.Clock, &x.Slowdown)
	is[*hw.CoreSpec](&x.Core)
	is[*hw.WeightSpec](&x.Weights)
	is[*hw.SynapseSpec](&x.Synapses)
	is[*hw.RingSpec](&x.Ring)
	is[*hw.StateSpec](&x.State)
	is[*hw.CycleSpec](&x.Cycles)
	is[*hw.ChipsSpec](&x.Chips)
	is[*hw.FabricSpec](&x.Fabric)
	is[*hw.CrossbarSpec](&x.Crossbar)
	is[*hw.MismatchSpec](&x.Mismatch)
	_ = hw.Chip{Name: x.Name, Description: x.Description, Silicon: x.Silicon, Clock: x.Clock, Slowdown: x.Slowdown,
		Core: x.Core, Weights: x.Weights, Synapses: x.Synapses, Ring: x.Ring, State: x.State, Cycles: x.Cycles,
		Chips: x.Chips, Fabric: x.Fabric, Crossbar: x.Crossbar, Mismatch: x.Mismatch}
	is[func(*hw.Chip, float64) int64]((*hw.Chip).CycleBudget)
	is[func(*hw.Chip, *network.Network) []hw.Departure]((*hw.Chip).Departures)
	is[func(hw.Chip) ([]byte, error)](hw.Chip.MarshalJSON)
	is[func(*hw.Chip, []byte) error]((*hw.Chip).UnmarshalJSON)
	is[func(*hw.Chip) error]((*hw.Chip).Validate)
	is[func(*hw.Chip, ...string) (*hw.Chip, error)]((*hw.Chip).With)
	is[func(*hw.Chip) []byte]((*hw.Chip).YAML)
}

func _(x hw.ChipsSpec) {
	compares(x)
	is[*int](&x.Cores, &x.Limit)
	is[*int64](&x.Memory)
	is[*float64](&x.Bandwidth)
	_ = hw.ChipsSpec{Cores: x.Cores, Limit: x.Limit, Memory: x.Memory, Bandwidth: x.Bandwidth}
}

func _(x hw.Coding) {
	compares(x)
	_ = (*string)(&x)
}

func _(x hw.Core) {
	is[*hw.Role](&x.Role)
	is[*int](&x.Population, &x.First, &x.Neurons, &x.Chip, &x.Slot)
	is[*[]*hw.Memory](&x.Memories)
	_ = hw.Core{Role: x.Role, Population: x.Population, First: x.First, Neurons: x.Neurons, Chip: x.Chip,
		Slot: x.Slot, Memories: x.Memories}
	is[func(*hw.Core) hw.Bits]((*hw.Core).Bits)
	is[func(*hw.Core, string) *hw.Memory]((*hw.Core).Memory)
}

func _(x hw.CoreSpec) {
	compares(x)
	is[*string](&x.Kind)
	is[*int](&x.Neurons, &x.Queue, &x.SynapseCores)
	is[*int64](&x.Memory)
	is[*bool](&x.PoissonCore)
	_ = hw.CoreSpec{Kind: x.Kind, Neurons: x.Neurons, Queue: x.Queue, Memory: x.Memory, SynapseCores: x.SynapseCores,
		PoissonCore: x.PoissonCore}
}

func _(x hw.CrossbarSpec) {
	compares(x)
	is[*int](&x.LabelBits, &x.Circuits, &x.Parts, &x.Rows, &x.BusSources, &x.DriverRows, &x.Chain, &x.Lanes)
	is[*bool](&x.Compensate)
	is[*float64](&x.Delay, &x.HopDelay, &x.DelaySpread)
	_ = hw.CrossbarSpec{LabelBits: x.LabelBits, Circuits: x.Circuits, Parts: x.Parts, Rows: x.Rows,
		BusSources: x.BusSources, DriverRows: x.DriverRows, Chain: x.Chain, Lanes: x.Lanes, Compensate: x.Compensate,
		Delay: x.Delay, HopDelay: x.HopDelay, DelaySpread: x.DelaySpread}
	is[func(hw.CrossbarSpec, int) int](hw.CrossbarSpec.Columns)
}

func _(x hw.CycleSpec) {
	compares(x)
	is[*int](&x.Step, &x.Neuron, &x.Poisson, &x.Fetch, &x.Word, &x.Row, &x.Synapse, &x.Transfer, &x.Gather, &x.Resend)
	is[*bool](&x.Overlap)
	_ = hw.CycleSpec{Step: x.Step, Neuron: x.Neuron, Poisson: x.Poisson, Fetch: x.Fetch, Word: x.Word, Row: x.Row,
		Synapse: x.Synapse, Overlap: x.Overlap, Transfer: x.Transfer, Gather: x.Gather, Resend: x.Resend}
}

func _(x hw.Datapath) {
	compares(x)
	is[*fixedpoint.Format](&x.Voltage, &x.Current)
	is[*hw.Coding](&x.Coding)
	is[*int](&x.Entries, &x.DelayBits, &x.Stages, &x.IndexBits, &x.GroupBits)
	is[*hw.Number](&x.Entry)
	is[*[2]uint32](&x.RoundingKey)
	_ = hw.Datapath{Voltage: x.Voltage, Current: x.Current, Coding: x.Coding, Entries: x.Entries, Entry: x.Entry,
		DelayBits: x.DelayBits, Stages: x.Stages, IndexBits: x.IndexBits, GroupBits: x.GroupBits,
		RoundingKey: x.RoundingKey}
}

func _(x hw.Departure) {
	compares(x)
	is[*string](&x.Name)
	is[**hw.Chip](&x.Chip)
	_ = hw.Departure{Name: x.Name, Chip: x.Chip}
}

func _(x hw.Drive) {
	is[*uint64](&x.Key)
	is[*[]uint32](&x.Thresholds)
	is[*float64](&x.Weight)
	is[*bool](&x.Inhibitory)
	_ = hw.Drive{Key: x.Key, Thresholds: x.Thresholds, Weight: x.Weight, Inhibitory: x.Inhibitory}
}

func _(x hw.FabricSpec) {
	compares(x)
	is[*string](&x.Kind)
	is[*int](&x.Interval, &x.Latency, &x.Entries, &x.Wait, &x.Reinject)
	_ = hw.FabricSpec{Kind: x.Kind, Interval: x.Interval, Latency: x.Latency, Entries: x.Entries, Wait: x.Wait,
		Reinject: x.Reinject}
}

func _(x hw.Field) {
	compares(x)
	is[*string](&x.Name, &x.Unit)
	is[*int](&x.Offset, &x.Width)
	is[*hw.Kind](&x.Kind)
	is[**fixedpoint.Format](&x.Format)
	_ = hw.Field{Name: x.Name, Offset: x.Offset, Width: x.Width, Kind: x.Kind, Format: x.Format, Unit: x.Unit}
}

func _(x hw.FitError) {
	compares(x)
	is[*string](&x.Resource, &x.Remedy)
	is[*int64](&x.Need, &x.Have)
	_ = hw.FitError{Resource: x.Resource, Need: x.Need, Have: x.Have, Remedy: x.Remedy}
	is[func(*hw.FitError) string]((*hw.FitError).Error)
}

func _(x hw.Hop) {
	compares(x)
	is[*int](&x.From, &x.Link, &x.To)
	_ = hw.Hop{From: x.From, Link: x.Link, To: x.To}
}

func _(x hw.Image) {
	is[**hw.Chip](&x.Chip)
	is[*string](&x.Network)
	is[*uint64](&x.Seed)
	is[*float64](&x.Step)
	is[*[]hw.Population](&x.Populations)
	is[*hw.Datapath](&x.Datapath)
	is[*[]hw.Core](&x.Cores)
	is[*int](&x.Chips)
	is[*hw.Torus](&x.Torus)
	is[*[]*hw.Memory](&x.Routers)
	is[*int64](&x.Synapses)
	is[*[]hw.Loss](&x.Losses)
	is[*[]string](&x.Warnings)
	is[*[]hw.FitError](&x.Misfits)
	_ = hw.Image{Chip: x.Chip, Network: x.Network, Seed: x.Seed, Step: x.Step, Populations: x.Populations,
		Datapath: x.Datapath, Cores: x.Cores, Chips: x.Chips, Torus: x.Torus, Routers: x.Routers,
		Synapses: x.Synapses, Losses: x.Losses, Warnings: x.Warnings, Misfits: x.Misfits}
	is[func(*hw.Image, *network.Network, []float64) (hw.Bandwidth, error)]((*hw.Image).Bandwidth)
	is[func(*hw.Image) *hw.Budget]((*hw.Image).Budget)
	is[func(*hw.Image) []int32]((*hw.Image).Buses)
	is[func(*hw.Image) error]((*hw.Image).Check)
	is[func(*hw.Image, *hw.Core) hw.Drive]((*hw.Image).Drive)
	is[func(*hw.Image) int]((*hw.Image).Groups)
	is[func(*hw.Image) []hw.Core]((*hw.Image).NeuronCores)
	is[func(*hw.Image) int]((*hw.Image).Neurons)
	is[func(*hw.Image, *hw.Core) *hw.Memory]((*hw.Image).Params)
	is[func(*hw.Image, int) int]((*hw.Image).PopulationOf)
	is[func(*hw.Image, *network.Network) int64]((*hw.Image).Regenerable)
	is[func(*hw.Image, int, bool) float64]((*hw.Image).RingUnit)
	is[func(*hw.Image, int) (hw.Rows, error)]((*hw.Image).Rows)
	is[func(*hw.Image, int, int, func(chip int, slot int)) ([]hw.Hop, error)]((*hw.Image).Trace)
}

func _(x hw.Kind) {
	compares(x)
	_ = (*string)(&x)
}

func _(x hw.Loss) {
	compares(x)
	is[*string](&x.Projection)
	is[*int64](&x.Synapses, &x.LostSynapses, &x.ZeroedWeights, &x.ClippedWeights, &x.ClippedDelays)
	_ = hw.Loss{Projection: x.Projection, Synapses: x.Synapses, LostSynapses: x.LostSynapses,
		ZeroedWeights: x.ZeroedWeights, ClippedWeights: x.ClippedWeights, ClippedDelays: x.ClippedDelays}
}

func _(x hw.Memory) {
	is[*string](&x.Name)
	is[*hw.Kind](&x.Kind)
	is[*int](&x.Width, &x.Depth, &x.Used, &x.Headers)
	is[*[]hw.Field](&x.Fields)
	is[*bool](&x.Working)
	_ = hw.Memory{Name: x.Name, Kind: x.Kind, Width: x.Width, Depth: x.Depth, Fields: x.Fields, Working: x.Working,
		Used: x.Used, Headers: x.Headers}
	is[func(*hw.Memory) int64]((*hw.Memory).Bits)
	is[func(*hw.Memory) *hw.Memory]((*hw.Memory).Blank)
	is[func(*hw.Memory) bool]((*hw.Memory).Connectivity)
	is[func(*hw.Memory, string) hw.Field]((*hw.Memory).Field)
	is[func(*hw.Memory, int, hw.Field) uint64]((*hw.Memory).Get)
	is[func(*hw.Memory, int, hw.Field) int64]((*hw.Memory).Int)
	is[func(*hw.Memory, int, hw.Field, uint64)]((*hw.Memory).Set)
	is[func(*hw.Memory, int, []uint64)]((*hw.Memory).SetWord)
	is[func(*hw.Memory, int, hw.Field) float64]((*hw.Memory).Value)
	is[func(*hw.Memory, int, []uint64)]((*hw.Memory).Word)
}

func _(x hw.MismatchSpec) {
	compares(x)
	is[*float64](&x.TauM, &x.TauSynEx, &x.TauSynIn, &x.Refractory, &x.Rest, &x.Threshold, &x.Reset, &x.GainEx, &x.GainIn, &x.Weight, &x.Noise)
	_ = hw.MismatchSpec{TauM: x.TauM, TauSynEx: x.TauSynEx, TauSynIn: x.TauSynIn, Refractory: x.Refractory,
		Rest: x.Rest, Threshold: x.Threshold, Reset: x.Reset, GainEx: x.GainEx, GainIn: x.GainIn, Weight: x.Weight,
		Noise: x.Noise}
}

func _(x hw.Number) {
	compares(x)
	is[*int](&x.Bare)
	is[*fixedpoint.Format](&x.Format)
	_ = hw.Number{Bare: x.Bare, Format: x.Format}
	is[func(hw.Number) ([]byte, error)](hw.Number.MarshalText)
	is[func(hw.Number) string](hw.Number.String)
	is[func(*hw.Number, []byte) error]((*hw.Number).UnmarshalText)
}

func _(x hw.Options) {
	is[*int](&x.Threads)
	is[*func(done float64)](&x.Progress)
	_ = hw.Options{Threads: x.Threads, Progress: x.Progress}
}

func _(x hw.Population) {
	is[*string](&x.Name)
	is[*int](&x.First, &x.Size)
	is[*bool](&x.Source)
	is[*[]float64](&x.Origin)
	is[*[2]int](&x.WeightFraction)
	_ = hw.Population{Name: x.Name, First: x.First, Size: x.Size, Source: x.Source, Origin: x.Origin,
		WeightFraction: x.WeightFraction}
}

func _(x hw.RingSpec) {
	compares(x)
	is[*hw.Number](&x.Format)
	is[*string](&x.Scale)
	is[*int](&x.Shift)
	is[*float64](&x.Rate, &x.Sigma)
	_ = hw.RingSpec{Format: x.Format, Scale: x.Scale, Shift: x.Shift, Rate: x.Rate, Sigma: x.Sigma}
}

func _(x hw.Role) {
	compares(x)
	_ = (*string)(&x)
}

func _(x hw.Rows) {
	compares(x)
	var _ interface {
		Fetched(int) (int, int)
		Length(int, int) int
		Row([]hw.Synapse, int, int) ([]hw.Synapse, error)
		Takes(int) bool
	} = x
}

func _(x hw.StateSpec) {
	compares(x)
	is[*hw.Number](&x.Voltage, &x.Current)
	is[*string](&x.CurrentUnit, &x.Scheme, &x.Constants)
	is[*fixedpoint.Rounding](&x.Rounding)
	is[*fixedpoint.Overflow](&x.Overflow)
	is[*int](&x.CoefficientBits)
	_ = hw.StateSpec{Voltage: x.Voltage, Current: x.Current, CurrentUnit: x.CurrentUnit, Rounding: x.Rounding,
		Overflow: x.Overflow, Scheme: x.Scheme, CoefficientBits: x.CoefficientBits, Constants: x.Constants}
	is[func(hw.StateSpec) fixedpoint.Mode](hw.StateSpec.Mode)
	is[func(hw.StateSpec) float64](hw.StateSpec.Picoamperes)
}

func _(x hw.Synapse) {
	compares(x)
	is[*float64](&x.Weight)
	is[*int32](&x.Target, &x.Delay)
	is[*bool](&x.Inhibitory)
	_ = hw.Synapse{Weight: x.Weight, Target: x.Target, Delay: x.Delay, Inhibitory: x.Inhibitory}
}

func _(x hw.SynapseSpec) {
	compares(x)
	is[*string](&x.Layout)
	is[*int](&x.DelayBits, &x.DelayStages, &x.Align, &x.Header, &x.RowLength)
	_ = hw.SynapseSpec{Layout: x.Layout, DelayBits: x.DelayBits, DelayStages: x.DelayStages, Align: x.Align,
		Header: x.Header, RowLength: x.RowLength}
}

func _(x hw.Torus) {
	compares(x)
	is[*int](&x.Width, &x.Height)
	_ = hw.Torus{Width: x.Width, Height: x.Height}
	is[func(hw.Torus) int](hw.Torus.Nodes)
}

func _(x hw.WeightSpec) {
	compares(x)
	is[*int](&x.Bits, &x.Bins)
	is[*lut.Kind](&x.Table)
	is[*string](&x.Scope, &x.Assignment)
	is[*hw.Number](&x.Entry)
	_ = hw.WeightSpec{Bits: x.Bits, Bins: x.Bins, Table: x.Table, Scope: x.Scope, Assignment: x.Assignment,
		Entry: x.Entry}
}

// Package board.
func _() {
	is[func(string) ([]byte, bool)](board.Builtin)
	is[func() []string](board.Builtins)
	is[func(string) (*board.Board, error)](board.Load)
}

func _(x board.Board) {
	is[*string](&x.Name, &x.Description)
	is[*[]board.RAM](&x.RAM)
	is[*board.Logic](&x.Logic)
	_ = board.Board{Name: x.Name, Description: x.Description, RAM: x.RAM, Logic: x.Logic}
	is[func(*board.Board, context.Context, *network.Network, *hw.Chip, uint64, int) (float64, error)]((*board.Board).LargestScale)
	is[func(*board.Board, *hw.Image) (*board.Placement, error)]((*board.Board).Place)
}

func _(x board.Logic) {
	compares(x)
	is[*int64](&x.ROM, &x.RAM)
	_ = board.Logic{ROM: x.ROM, RAM: x.RAM}
}

func _(x board.Placement) {
	is[*string](&x.Board)
	is[*bool](&x.OnChip, &x.WithExternal)
	is[*int64](&x.AllBlocks, &x.LogicBits, &x.LoaderBits, &x.ExternalBits)
	is[*[]board.Use](&x.RAM)
	_ = board.Placement{Board: x.Board, OnChip: x.OnChip, WithExternal: x.WithExternal, AllBlocks: x.AllBlocks,
		RAM: x.RAM, LogicBits: x.LogicBits, LoaderBits: x.LoaderBits, ExternalBits: x.ExternalBits}
}

func _(x board.RAM) {
	is[*string](&x.Name)
	is[*int64](&x.Blocks)
	is[*[]board.Shape](&x.Shapes)
	is[*bool](&x.Loadable, &x.SinglePort)
	_ = board.RAM{Name: x.Name, Blocks: x.Blocks, Shapes: x.Shapes, Loadable: x.Loadable, SinglePort: x.SinglePort}
}

func _(x board.Shape) {
	compares(x)
	is[*int](&x.Depth, &x.Width)
	_ = board.Shape{Depth: x.Depth, Width: x.Width}
	is[func(*board.Shape, []byte) error]((*board.Shape).UnmarshalText)
}

func _(x board.Use) {
	is[*string](&x.Name)
	is[*bool](&x.Loadable)
	is[*int64](&x.Blocks, &x.Available)
	is[*map[string]int64](&x.Memories)
	_ = board.Use{Name: x.Name, Loadable: x.Loadable, Blocks: x.Blocks, Available: x.Available, Memories: x.Memories}
}

// Package network.
func _() {
	is[func(string) ([]byte, bool)](network.Builtin)
	is[func() []string](network.Builtins)
	is[func(string) (*network.Network, error)](network.Load)
	is[func(*network.Network, []string, network.RecordingOptions) (*network.Recording, error)](network.ReadRecording)
	is[func(string) ([]float64, error)](network.ReadWeights)
}

func _(x network.Cell) {
	compares(x)
	is[*network.Neuron](&x.Neuron)
	is[*float64](&x.Ie, &x.V0, &x.Cm, &x.TauM, &x.TauSynEx, &x.TauSynIn, &x.EL, &x.VTh, &x.VReset, &x.TRef)
	_ = network.Cell{Neuron: x.Neuron, Ie: x.Ie, V0: x.V0}
}

func _(x network.Connection) {
	compares(x)
	is[*uint32](&x.Source, &x.Target)
	is[*float64](&x.Weight, &x.Delay)
	_ = network.Connection{Source: x.Source, Target: x.Target, Weight: x.Weight, Delay: x.Delay}
}

func _(x network.Distribution) {
	compares(x)
	is[*network.Shape](&x.Shape)
	is[*float64](&x.Mean, &x.Std, &x.Min, &x.Max)
	_ = network.Distribution{Shape: x.Shape, Mean: x.Mean, Std: x.Std, Min: x.Min, Max: x.Max}
}

func _(x network.Event) {
	compares(x)
	is[*int64](&x.Step)
	is[*uint32](&x.Neuron)
	_ = network.Event{Step: x.Step, Neuron: x.Neuron}
}

func _(x network.Instance) {
	is[func(*network.Instance, int, int) network.Cell]((*network.Instance).Cell)
	is[func(*network.Instance, int) uint32]((*network.Instance).First)
	is[func(*network.Instance) []network.Event]((*network.Instance).Input)
	is[func(*network.Instance) *network.Network]((*network.Instance).Network)
	is[func(*network.Instance) int]((*network.Instance).Neurons)
	is[func(*network.Instance, int) uint64]((*network.Instance).PoissonKey)
	is[func(*network.Instance, context.Context, int, func(worker int, source uint32, row []network.Synapse)) error]((*network.Instance).Rows)
	is[func(*network.Instance) uint64]((*network.Instance).Seed)
	is[func(*network.Instance, context.Context, int, func(worker int, source uint32, row []network.Synapse)) error]((*network.Instance).Signs)
	is[func(*network.Instance) int64]((*network.Instance).Synapses)
}

func _(x network.Network) {
	is[*string](&x.Name, &x.Description)
	is[*float64](&x.Step, &x.Duration, &x.Transient, &x.Scale)
	is[*[]network.Population](&x.Populations)
	is[*[]network.Projection](&x.Projections)
	is[*[]string](&x.Files)
	_ = network.Network{Name: x.Name, Description: x.Description, Step: x.Step, Duration: x.Duration,
		Transient: x.Transient, Scale: x.Scale, Populations: x.Populations, Projections: x.Projections,
		Files: x.Files}
	is[func(*network.Network) int64]((*network.Network).ExpectedSynapses)
	is[func(*network.Network) string]((*network.Network).Fingerprint)
	is[func(*network.Network, uint64) (*network.Instance, error)]((*network.Network).Instance)
	is[func(*network.Network, network.Poisson) float64]((*network.Network).PoissonMean)
	is[func(*network.Network) bool]((*network.Network).Random)
	is[func(*network.Network, float64) int64]((*network.Network).RefractorySteps)
	is[func(*network.Network, float64) (*network.Network, error)]((*network.Network).Scaled)
	is[func(*network.Network, float64) int64]((*network.Network).Steps)
	is[func(*network.Network) error]((*network.Network).Validate)
}

func _(x network.Neuron) {
	compares(x)
	is[*float64](&x.Cm, &x.TauM, &x.TauSynEx, &x.TauSynIn, &x.EL, &x.VTh, &x.VReset, &x.TRef)
	_ = network.Neuron{Cm: x.Cm, TauM: x.TauM, TauSynEx: x.TauSynEx, TauSynIn: x.TauSynIn, EL: x.EL, VTh: x.VTh,
		VReset: x.VReset, TRef: x.TRef}
}

func _(x network.Poisson) {
	compares(x)
	is[*float64](&x.Rate, &x.Weight)
	_ = network.Poisson{Rate: x.Rate, Weight: x.Weight}
}

func _(x network.Population) {
	is[*string](&x.Name)
	is[*int](&x.Size)
	is[*network.Neuron](&x.Neuron)
	is[*network.Distribution](&x.V0)
	is[*float64](&x.Ie, &x.Rate)
	is[*network.Poisson](&x.Poisson)
	is[*[]network.Cell](&x.Cells)
	is[*bool](&x.Source, &x.HasFirstID)
	is[*[]network.Spike](&x.Spikes)
	is[*int64](&x.FirstID)
	_ = network.Population{Name: x.Name, Size: x.Size, Neuron: x.Neuron, V0: x.V0, Ie: x.Ie, Poisson: x.Poisson,
		Rate: x.Rate, Cells: x.Cells, Source: x.Source, Spikes: x.Spikes, FirstID: x.FirstID,
		HasFirstID: x.HasFirstID}
}

func _(x network.Projection) {
	is[*int](&x.From, &x.To)
	is[*network.Rule](&x.Rule)
	is[*int64](&x.Count)
	is[*float64](&x.Probability)
	is[*network.Distribution](&x.Weight, &x.Delay)
	is[*[]network.Connection](&x.List)
	_ = network.Projection{From: x.From, To: x.To, Rule: x.Rule, Count: x.Count, Probability: x.Probability,
		Weight: x.Weight, Delay: x.Delay, List: x.List}
}

func _(x network.Recording) {
	is[*[][]network.Spike](&x.Spikes)
	is[*[][]int](&x.Neurons)
	is[*[]string](&x.Warnings)
	_ = network.Recording{Spikes: x.Spikes, Neurons: x.Neurons, Warnings: x.Warnings}
}

func _(x network.RecordingOptions) {
	is[*string](&x.TimeUnit, &x.Recorded, &x.Decimal)
	is[**int64](&x.FirstID)
	is[*bool](&x.Complete)
	is[*[]string](&x.Columns)
	_ = network.RecordingOptions{TimeUnit: x.TimeUnit, FirstID: x.FirstID, Recorded: x.Recorded,
		Complete: x.Complete, Columns: x.Columns, Decimal: x.Decimal}
}

func _(x network.Rule) {
	compares(x)
	_ = (*uint8)(&x)
}

func _(x network.Shape) {
	compares(x)
	_ = (*uint8)(&x)
}

func _(x network.Spike) {
	compares(x)
	is[*int](&x.Neuron)
	is[*float64](&x.Time)
	_ = network.Spike{Neuron: x.Neuron, Time: x.Time}
}

func _(x network.Synapse) {
	compares(x)
	is[*float64](&x.Weight)
	is[*uint32](&x.Target)
	is[*uint16](&x.Delay, &x.Projection)
	_ = network.Synapse{Weight: x.Weight, Target: x.Target, Delay: x.Delay, Projection: x.Projection}
}

// Package rtlgen.
func _() {
	is[func(context.Context, string, string, int) (*rtlgen.Decoded, error)](rtlgen.DecodeNeuron)
	is[func(context.Context, string, string, int) (*rtlgen.Decoded, error)](rtlgen.DecodeWord)
	is[*error](&rtlgen.ErrNoSimulator)
	is[*error](&rtlgen.ErrNoVectors)
	is[func(context.Context, string, *hw.Image, rtlgen.Options) (*rtlgen.Design, error)](rtlgen.Export)
	is[func(context.Context, string, rtlgen.LoadOptions) (*rtlgen.Design, error)](rtlgen.Load)
	is[func(string) (*rtlgen.Manifest, error)](rtlgen.ReadManifest)
}

func _(x rtlgen.Coverage) {
	compares(x)
	is[*int](&x.Steps, &x.InputSpikes, &x.Spikes, &x.Neurons, &x.Silent)
	_ = rtlgen.Coverage{Steps: x.Steps, InputSpikes: x.InputSpikes, Spikes: x.Spikes, Neurons: x.Neurons,
		Silent: x.Silent}
}

func _(x rtlgen.DamageError) {
	compares(x)
	is[*string](&x.File)
	is[*int](&x.Address)
	is[*error](&x.Err)
	_ = rtlgen.DamageError{File: x.File, Address: x.Address, Err: x.Err}
	is[func(*rtlgen.DamageError) string]((*rtlgen.DamageError).Error)
	is[func(*rtlgen.DamageError) error]((*rtlgen.DamageError).Unwrap)
}

func _(x rtlgen.Decoded) {
	is[*[]rtlgen.Word](&x.Words)
	is[*[]rtlgen.Synapse](&x.Synapses)
	_ = rtlgen.Decoded{Words: x.Words, Synapses: x.Synapses}
}

func _(x rtlgen.Design) {
	is[**rtlgen.Manifest](&x.Manifest)
	is[**hw.Image](&x.Image)
	is[*[]string](&x.Warnings)
	_ = rtlgen.Design{Manifest: x.Manifest, Image: x.Image, Warnings: x.Warnings}
	is[func(*rtlgen.Design) rtlgen.Coverage]((*rtlgen.Design).Coverage)
	is[func(*rtlgen.Design, context.Context, rtlgen.VerifyOptions) error]((*rtlgen.Design).Verify)
	is[func(*rtlgen.Design, context.Context, rtlgen.RTLOptions) (*rtlgen.RTLResult, error)]((*rtlgen.Design).VerifyRTL)
}

func _(x rtlgen.Entry) {
	is[*string](&x.Name, &x.Locator)
	is[**int](&x.Core, &x.Router)
	is[**hw.Memory](&x.Memory)
	is[*map[memfile.Format]string](&x.Files, &x.SHA256)
	is[*hw.Kind](&x.Kind)
	is[*int](&x.Width, &x.Depth, &x.Used, &x.Headers)
	is[*[]hw.Field](&x.Fields)
	is[*bool](&x.Working)
	_ = rtlgen.Entry{Name: x.Name, Core: x.Core, Router: x.Router, Memory: x.Memory, Files: x.Files,
		SHA256: x.SHA256, Locator: x.Locator}
	is[func(rtlgen.Entry) int64](rtlgen.Entry.Bits)
	is[func(rtlgen.Entry) *hw.Memory](rtlgen.Entry.Blank)
	is[func(rtlgen.Entry) bool](rtlgen.Entry.Connectivity)
	is[func(rtlgen.Entry, string) hw.Field](rtlgen.Entry.Field)
	is[func(rtlgen.Entry, int, hw.Field) uint64](rtlgen.Entry.Get)
	is[func(rtlgen.Entry, int, hw.Field) int64](rtlgen.Entry.Int)
	is[func(rtlgen.Entry, int, hw.Field, uint64)](rtlgen.Entry.Set)
	is[func(rtlgen.Entry, int, []uint64)](rtlgen.Entry.SetWord)
	is[func(rtlgen.Entry, int, hw.Field) float64](rtlgen.Entry.Value)
	is[func(rtlgen.Entry, int, []uint64)](rtlgen.Entry.Word)
}

func _(x rtlgen.LoadOptions) {
	is[*bool](&x.IgnoreChecksums)
	is[*int](&x.Threads)
	is[*func(stage string, fraction float64)](&x.Progress)
	_ = rtlgen.LoadOptions{IgnoreChecksums: x.IgnoreChecksums, Threads: x.Threads, Progress: x.Progress}
}

func _(x rtlgen.Manifest) {
	is[*int](&x.Version)
	is[*string](&x.Note, &x.NoVerilog)
	is[*hw.Image](&x.Image)
	is[*[]rtlgen.Entry](&x.Memories)
	is[**rtlgen.Vectors](&x.Vectors)
	is[*map[string]string](&x.Sources)
	_ = rtlgen.Manifest{Version: x.Version, Note: x.Note, NoVerilog: x.NoVerilog, Image: x.Image,
		Memories: x.Memories, Vectors: x.Vectors, Sources: x.Sources}
}

func _(x rtlgen.Mismatch) {
	compares(x)
	is[*int](&x.Step, &x.Core)
	is[**int64](&x.Cycle)
	is[*string](&x.Signal, &x.Got, &x.Want)
	_ = rtlgen.Mismatch{Step: x.Step, Cycle: x.Cycle, Core: x.Core, Signal: x.Signal, Got: x.Got, Want: x.Want}
	is[func(*rtlgen.Mismatch) string]((*rtlgen.Mismatch).Error)
}

func _(x rtlgen.Options) {
	is[*[]memfile.Format](&x.Formats)
	is[*int](&x.Steps, &x.Threads)
	is[*[]network.Event](&x.Input)
	is[*[]string](&x.Keep)
	is[*func(stage string, fraction float64)](&x.Progress)
	_ = rtlgen.Options{Formats: x.Formats, Steps: x.Steps, Input: x.Input, Keep: x.Keep, Threads: x.Threads,
		Progress: x.Progress}
}

func _(x rtlgen.RTLOptions) {
	is[*string](&x.Simulator)
	is[*func(stage string, fraction float64)](&x.Progress)
	_ = rtlgen.RTLOptions{Simulator: x.Simulator, Progress: x.Progress}
}

func _(x rtlgen.RTLResult) {
	compares(x)
	is[*string](&x.Simulator)
	is[*int64](&x.Cycles)
	_ = rtlgen.RTLResult{Simulator: x.Simulator, Cycles: x.Cycles}
}

func _(x rtlgen.Synapse) {
	compares(x)
	is[*string](&x.From, &x.To)
	is[*int](&x.Source, &x.Target)
	is[*float64](&x.Weight, &x.Delay)
	_ = rtlgen.Synapse{From: x.From, Source: x.Source, To: x.To, Target: x.Target, Weight: x.Weight, Delay: x.Delay}
}

func _(x rtlgen.Value) {
	compares(x)
	is[*hw.Field](&x.Field)
	is[*uint64](&x.Bits)
	is[**float64](&x.Value)
	is[*string](&x.Name, &x.Unit)
	is[*int](&x.Offset, &x.Width)
	is[*hw.Kind](&x.Kind)
	is[**fixedpoint.Format](&x.Format)
	_ = rtlgen.Value{Field: x.Field, Bits: x.Bits, Value: x.Value}
}

func _(x rtlgen.Vectors) {
	is[*int](&x.Steps, &x.StateEvery)
	is[*[]rtlgen.Entry](&x.Tables)
	_ = rtlgen.Vectors{Steps: x.Steps, StateEvery: x.StateEvery, Tables: x.Tables}
}

func _(x rtlgen.VerifyOptions) {
	is[*int](&x.Threads)
	is[*func(stage string, fraction float64)](&x.Progress)
	_ = rtlgen.VerifyOptions{Threads: x.Threads, Progress: x.Progress}
}

func _(x rtlgen.Word) {
	is[*string](&x.Memory, &x.Hex)
	is[*int](&x.Address)
	is[*[]rtlgen.Value](&x.Values)
	_ = rtlgen.Word{Memory: x.Memory, Address: x.Address, Hex: x.Hex, Values: x.Values}
}

// Package memfile.
func _() {
	is[func() []memfile.Format](memfile.Formats)
	is[func(string) (memfile.Format, error)](memfile.ParseFormat)
}

func _(x memfile.Error) {
	compares(x)
	is[*int](&x.Line, &x.Address)
	is[*error](&x.Err)
	_ = memfile.Error{Line: x.Line, Address: x.Address, Err: x.Err}
	is[func(*memfile.Error) string]((*memfile.Error).Error)
	is[func(*memfile.Error) error]((*memfile.Error).Unwrap)
}

func _(x memfile.Format) {
	compares(x)
	_ = (*string)(&x)
	is[func(memfile.Format) string](memfile.Format.Ext)
	is[func(memfile.Format, io.Reader, memfile.Sink) (int, error)](memfile.Format.Read)
	is[func(memfile.Format, io.Writer, string, memfile.Source) error](memfile.Format.Write)
}

func _(x memfile.Sink) {
	compares(x)
	var same interface {
		Depth() int
		SetWord(int, []uint64)
		Width() int
	} = x
	is[memfile.Sink](same)
}

func _(x memfile.Source) {
	compares(x)
	var same interface {
		Depth() int
		Width() int
		Word(int, []uint64)
	} = x
	is[memfile.Source](same)
}

// Package validate.
func _() {
	is[func(context.Context, *network.Network, *hw.Chip, validate.Options) (*validate.Result, error)](validate.Compare)
	is[func() string](validate.DefaultStore)
	is[func(*network.Network, validate.Options) (*validate.Baseline, error)](validate.NewBaseline)
	is[func(context.Context, *network.Network, *hw.Chip, validate.RunOptions) (*validate.RunResult, error)](validate.Run)
}

func _(x *validate.Baseline) {
	is[func(*validate.Baseline, context.Context, *hw.Chip) (*validate.Result, error)]((*validate.Baseline).Compare)
	is[func(*validate.Baseline, context.Context, []*hw.Chip, func(i int, r *validate.Result, err error) error) error]((*validate.Baseline).CompareAll)
	is[func(*validate.Baseline, context.Context, *network.Recording) (*validate.Result, error)]((*validate.Baseline).CompareRecording)
	is[func(*validate.Baseline, context.Context, *hw.Chip) ([]validate.Cause, error)]((*validate.Baseline).Explain)
	is[func(*validate.Baseline, context.Context) error]((*validate.Baseline).Prepare)
	is[func(*validate.Baseline, context.Context) ([]theory.Rate, error)]((*validate.Baseline).Rates)
}

func _(x validate.Cause) {
	compares(x)
	is[*string](&x.Name, &x.Population, &x.Reason)
	is[*validate.Verdict](&x.Verdict)
	is[*float64](&x.Effect, &x.KS, &x.Limit, &x.RateChangePercent)
	is[*validate.Measure](&x.Measure)
	is[*bool](&x.Identical)
	_ = validate.Cause{Name: x.Name, Verdict: x.Verdict, Effect: x.Effect, Population: x.Population,
		Measure: x.Measure, KS: x.KS, Limit: x.Limit, RateChangePercent: x.RateChangePercent, Identical: x.Identical,
		Reason: x.Reason}
}

func _(x validate.Difference) {
	compares(x)
	is[*int64](&x.Step)
	is[*float64](&x.TimeMs, &x.Golden, &x.Candidate)
	is[*string](&x.Population, &x.Variable)
	is[*int](&x.Neuron)
	_ = validate.Difference{Step: x.Step, TimeMs: x.TimeMs, Population: x.Population, Neuron: x.Neuron,
		Variable: x.Variable, Golden: x.Golden, Candidate: x.Candidate}
}

func _(x validate.Distances) {
	compares(x)
	is[*float64](&x.ObservedMs, &x.KS, &x.Limit, &x.SeedMean, &x.SeedStd, &x.ShapeKS, &x.ShapeLimit, &x.Surrogate)
	is[*bool](&x.Uninformative)
	_ = validate.Distances{ObservedMs: x.ObservedMs, KS: x.KS, Limit: x.Limit, SeedMean: x.SeedMean,
		SeedStd: x.SeedStd, ShapeKS: x.ShapeKS, ShapeLimit: x.ShapeLimit, Surrogate: x.Surrogate,
		Uninformative: x.Uninformative}
}

func _(x validate.Histogram) {
	is[*float64](&x.Start, &x.Width)
	is[*[]float64](&x.Golden, &x.Candidate, &x.Surrogate)
	_ = validate.Histogram{Start: x.Start, Width: x.Width, Golden: x.Golden, Candidate: x.Candidate,
		Surrogate: x.Surrogate}
}

func _(x validate.Match) {
	compares(x)
	is[*float64](&x.ToleranceMs, &x.MaxShiftMs, &x.ToleranceMV, &x.TolerancePA)
	is[*int64](&x.Matched, &x.Missing, &x.Extra)
	is[**validate.Difference](&x.FirstSpike, &x.FirstState)
	_ = validate.Match{ToleranceMs: x.ToleranceMs, Matched: x.Matched, Missing: x.Missing, Extra: x.Extra,
		MaxShiftMs: x.MaxShiftMs, FirstSpike: x.FirstSpike, FirstState: x.FirstState, ToleranceMV: x.ToleranceMV,
		TolerancePA: x.TolerancePA}
	is[func(*validate.Match) float64]((*validate.Match).Unmatched)
}

func _(x validate.Measure) {
	compares(x)
	_ = (*string)(&x)
}

func _(x validate.Options) {
	is[*uint64](&x.Seed)
	is[*int](&x.Seeds, &x.Threads)
	is[*string](&x.Store)
	is[*float64](&x.ToleranceMs)
	is[*bool](&x.Brief)
	is[*func(stage string, fraction float64)](&x.Progress)
	is[*func(*hw.Image)](&x.OnImage)
	_ = validate.Options{Seed: x.Seed, Seeds: x.Seeds, Threads: x.Threads, Store: x.Store,
		ToleranceMs: x.ToleranceMs, Brief: x.Brief, Progress: x.Progress, OnImage: x.OnImage}
}

func _(x validate.Population) {
	is[*string](&x.Name)
	is[*int](&x.Neurons)
	is[*float64](&x.GoldenRateHz, &x.RateHz)
	is[*validate.Raster](&x.GoldenRaster, &x.Raster)
	_ = validate.Population{Name: x.Name, Neurons: x.Neurons, GoldenRateHz: x.GoldenRateHz, RateHz: x.RateHz,
		GoldenRaster: x.GoldenRaster, Raster: x.Raster}
}

func _(x validate.Probe) {
	compares(x)
	is[*int](&x.Population, &x.Neuron)
	_ = validate.Probe{Population: x.Population, Neuron: x.Neuron}
}

func _(x validate.Raster) {
	is[*int](&x.Rows)
	is[*float64](&x.FromMs, &x.ToMs)
	is[*[]int](&x.Row)
	is[*[]float64](&x.TimeMs)
	_ = validate.Raster{Rows: x.Rows, FromMs: x.FromMs, ToMs: x.ToMs, Row: x.Row, TimeMs: x.TimeMs}
}

func _(x validate.Rate) {
	compares(x)
	is[*string](&x.Name)
	is[*int](&x.Neurons)
	is[*int64](&x.Spikes)
	is[*float64](&x.RateHz)
	_ = validate.Rate{Name: x.Name, Neurons: x.Neurons, Spikes: x.Spikes, RateHz: x.RateHz}
}

func _(x validate.Result) {
	is[*validate.Verdict](&x.Verdict)
	is[*string](&x.Reason, &x.Remedy, &x.Sensitivity)
	is[*uint64](&x.Seed)
	is[*int](&x.Seeds, &x.GoldenReused)
	is[*float64](&x.DurationMs, &x.TransientMs)
	is[*[]validate.Population](&x.Populations)
	is[*[]validate.Score](&x.Scores)
	is[**validate.Match](&x.Match)
	is[**validate.RunResult](&x.Chip)
	is[*bool](&x.Identical)
	is[*[]string](&x.Warnings)
	_ = validate.Result{Verdict: x.Verdict, Reason: x.Reason, Remedy: x.Remedy, Sensitivity: x.Sensitivity,
		Seed: x.Seed, Seeds: x.Seeds, DurationMs: x.DurationMs, TransientMs: x.TransientMs,
		Populations: x.Populations, Scores: x.Scores, Match: x.Match, Chip: x.Chip, Identical: x.Identical,
		GoldenReused: x.GoldenReused, Warnings: x.Warnings}
	is[func(*validate.Result) *validate.Score]((*validate.Result).Worst)
}

func _(x validate.RunOptions) {
	is[*uint64](&x.Seed)
	is[*int](&x.Threads)
	is[*func(stage string, fraction float64)](&x.Progress)
	is[*func(step int64, population int, neuron int) error](&x.OnSpike)
	is[*func(step int64, mV []float64) error](&x.OnVoltage)
	is[*[]validate.Probe](&x.Probes)
	is[*func(step int64, cycles []int64)](&x.OnCycles)
	_ = validate.RunOptions{Seed: x.Seed, Threads: x.Threads, Progress: x.Progress, OnSpike: x.OnSpike,
		OnVoltage: x.OnVoltage, Probes: x.Probes, OnCycles: x.OnCycles}
}

func _(x validate.RunResult) {
	is[*uint64](&x.Seed)
	is[*int](&x.Neurons, &x.Cores, &x.Chips)
	is[*int64](&x.Synapses)
	is[*float64](&x.BuildSeconds, &x.SimulateSeconds, &x.ModelSeconds)
	is[*[]validate.Rate](&x.Populations)
	is[**emulator.Report](&x.Report)
	is[**hw.Budget](&x.Memory)
	is[*[]hw.FitError](&x.Misfits)
	is[*[]string](&x.Warnings)
	is[*emulator.Formats](&x.Formats)
	is[*emulator.Counters](&x.Counters)
	is[*emulator.Cycles](&x.Cycles)
	is[*emulator.Queue](&x.Queue)
	is[**emulator.Link](&x.Link)
	_ = validate.RunResult{Seed: x.Seed, Neurons: x.Neurons, Synapses: x.Synapses, BuildSeconds: x.BuildSeconds,
		SimulateSeconds: x.SimulateSeconds, ModelSeconds: x.ModelSeconds, Populations: x.Populations,
		Report: x.Report, Memory: x.Memory, Misfits: x.Misfits, Warnings: x.Warnings}
}

func _(x validate.Score) {
	is[*string](&x.Population, &x.Note)
	is[*validate.Measure](&x.Measure)
	is[*validate.Verdict](&x.Verdict)
	is[*validate.Distances](&x.Distances)
	is[*float64](&x.GoldenMean, &x.Mean, &x.Detectable, &x.DetectablePercent, &x.ObservedMs, &x.KS, &x.Limit, &x.SeedMean, &x.SeedStd, &x.ShapeKS, &x.ShapeLimit, &x.Surrogate)
	is[*[]validate.Distances](&x.Convergence)
	is[*validate.Histogram](&x.Histogram)
	is[*bool](&x.Uninformative)
	_ = validate.Score{Population: x.Population, Measure: x.Measure, Verdict: x.Verdict, Note: x.Note,
		Distances: x.Distances, GoldenMean: x.GoldenMean, Mean: x.Mean, Detectable: x.Detectable,
		DetectablePercent: x.DetectablePercent, Convergence: x.Convergence, Histogram: x.Histogram}
	is[func(*validate.Score) float64]((*validate.Score).Ratio)
}

func _(x validate.Verdict) {
	compares(x)
	_ = (*string)(&x)
}

// Package theory.
func _() {
	is[func() [4]string](theory.MeasureNames)
	is[func(context.Context, *network.Instance, []theory.Rate, *hw.Image, int) (*theory.Result, error)](theory.Predict)
	is[func([]float64, []float64) theory.Rate](theory.RateOf)
}

func _(x theory.Advice) {
	compares(x)
	is[*theory.Outlook](&x.Outlook)
	is[*string](&x.Text, &x.From, &x.To, &x.Measure)
	is[*theory.Error](&x.Error)
	_ = theory.Advice{Outlook: x.Outlook, Text: x.Text, From: x.From, To: x.To, Measure: x.Measure, Error: x.Error}
}

func _(x theory.Coarse) {
	compares(x)
	is[*theory.Measures](&x.Measures)
	is[*[4]theory.Error](&x.Errors)
	is[*float64](&x.AverageMean, &x.AverageVariance, &x.SpreadMean, &x.SpreadVariance)
	_ = theory.Coarse{Measures: x.Measures, Errors: x.Errors}
	is[func(theory.Coarse) [4]float64](theory.Coarse.All)
}

func _(x theory.Error) {
	compares(x)
	_ = (*float64)(&x)
	is[func(theory.Error) ([]byte, error)](theory.Error.MarshalJSON)
	is[func(*theory.Error, []byte) error]((*theory.Error).UnmarshalJSON)
}

func _(x theory.Measures) {
	compares(x)
	is[*float64](&x.AverageMean, &x.AverageVariance, &x.SpreadMean, &x.SpreadVariance)
	_ = theory.Measures{AverageMean: x.AverageMean, AverageVariance: x.AverageVariance, SpreadMean: x.SpreadMean,
		SpreadVariance: x.SpreadVariance}
	is[func(theory.Measures) [4]float64](theory.Measures.All)
}

func _(x theory.Outlook) {
	compares(x)
	_ = (*string)(&x)
}

func _(x theory.Pair) {
	compares(x)
	is[*string](&x.From, &x.To)
	is[*int64](&x.Synapses)
	is[*float64](&x.WeightCV2, &x.IndegreeFano, &x.RateCV2)
	is[*theory.Measures](&x.Original)
	is[*theory.Coarse](&x.OneValue)
	is[**theory.Coarse](&x.Chip)
	_ = theory.Pair{From: x.From, To: x.To, Synapses: x.Synapses, WeightCV2: x.WeightCV2,
		IndegreeFano: x.IndegreeFano, RateCV2: x.RateCV2, Original: x.Original, OneValue: x.OneValue, Chip: x.Chip}
}

func _(x theory.Population) {
	compares(x)
	is[*string](&x.Name)
	is[*theory.Rate](&x.Rate)
	is[*float64](&x.Mean, &x.Variance)
	_ = theory.Population{Name: x.Name, Rate: x.Rate}
}

func _(x theory.Rate) {
	compares(x)
	is[*float64](&x.Mean, &x.Variance)
	_ = theory.Rate{Mean: x.Mean, Variance: x.Variance}
}

func _(x theory.Result) {
	is[*[]theory.Population](&x.Populations)
	is[*[]theory.Pair](&x.Pairs)
	is[*theory.Advice](&x.OneValue)
	is[**theory.Advice](&x.Chip)
	_ = theory.Result{Populations: x.Populations, Pairs: x.Pairs, OneValue: x.OneValue, Chip: x.Chip}
}
