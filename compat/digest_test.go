package compat

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/golden"
	"github.com/spikefit/spikefit/hw"
	sim "github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/rtlgen"
)

// A line of a file in testdata/digests has these columns, and then a network, a
// seed, a chip or "golden", and any settings. For a chip+warm, see warmUp.
const (
	firedColumn       = iota // the number of spikes
	spikesColumn             // who fired when
	stateColumn              // voltages, currents and the words of the state memories
	countersColumn           // the emulator's report, but for saturations and prose
	saturationsColumn        // their number
	wordsColumn              // the Image's formats, cores and memories
	filesColumn              // an export's memh files
	columns
)

var columnNames = [columns]string{"fired", "spikes", "state", "counters", "saturations", "words", "files"}

// unpinned stands in a column that a case does not measure.
const unpinned = "-"

func TestDigests(t *testing.T) { checkDigests(t, "*") }

// The tuned kernels are only a fast path: the lines of the models give the same bits.
func TestDigestsOnTheInterpreters(t *testing.T) {
	t.Cleanup(sim.InterpretAll())
	if os.Getenv("CI") == "" {
		checkDigests(t, "presets")
	} else {
		checkDigests(t, "*")
	}
}

func checkDigests(t *testing.T, files string) {
	corrections := map[string][]string{}
	for _, line := range lines("testdata/corrections.txt") {
		fields := strings.Fields(line)
		corrections[strings.Join(fields[columns:], " ")] = fields[:columns]
	}
	for _, path := range must(filepath.Glob("testdata/digests/" + files + ".txt")) {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txt"), func(t *testing.T) {
			t.Parallel()
			for _, line := range lines(path) {
				fields := strings.Fields(line)
				want, setup := fields[:columns], fields[columns:]
				for i, right := range corrections[strings.Join(setup, " ")] {
					if right != "=" {
						want[i] = right
					}
				}
				t.Run(strings.Join(setup, " "), func(t *testing.T) {
					defer failOnPanic(t)
					for i, got := range measure(t, setup, want[filesColumn] != unpinned) {
						if got != want[i] {
							t.Errorf("%s: got %s, and the release gave %s", columnNames[i], got, want[i])
						}
					}
				})
			}
		})
	}
}

// Stored runs are found by their network's fingerprint.
func TestFingerprints(t *testing.T) {
	for _, line := range lines("testdata/fingerprints.txt") {
		want, name, _ := strings.Cut(line, " ")
		if got := must(network.Load(name)).Fingerprint(); got != want {
			t.Errorf("%s: got %s, and the release gave %s", name, got, want)
		}
	}
}

// measure runs one case, and returns its columns.
func measure(t *testing.T, setup []string, export bool) (got [columns]string) {
	for i := range got {
		got[i] = unpinned
	}
	net := must(network.Load(filepath.Join("testdata", "networks", setup[0]+".yaml")))
	inst := must(net.Instance(must(strconv.ParseUint(setup[1], 10, 64))))
	if setup[2] == "golden" {
		model := must(golden.New(t.Context(), inst, golden.Options{}))
		defer model.Close()
		got[firedColumn], got[spikesColumn], got[stateColumn] = simulate(inst, model, func(digest) {})
		return got
	}

	chip, warm := strings.CutSuffix(setup[2], "+warm")
	img := must(hw.Compile(t.Context(), inst, must(hw.Load(chip, setup[3:]...)), hw.Options{}))
	if warm {
		warmUp(t, img)
	}
	machine := must(emulator.New(t.Context(), img, inst.Input(), emulator.Options{}))
	defer machine.Close()
	got[firedColumn], got[spikesColumn], got[stateColumn] = simulate(inst, machine, func(d digest) {
		for core := range img.NeuronCores() {
			d.words(machine.State(core))
		}
	})
	got[countersColumn] = digestCounters(machine)
	got[saturationsColumn] = fmt.Sprint(machine.Report().Counters.Saturations)
	got[wordsColumn] = digestImage(img)
	if export {
		got[filesColumn] = digestExport(t, img, inst.Input())
	}
	return got
}

// warmUp replaces the initial state with that of a run under way, in which
// currents flow and neurons are refractory. An edited export can start so.
func warmUp(t *testing.T, img *hw.Image) {
	machine := must(emulator.New(t.Context(), img, nil, emulator.Options{}))
	defer machine.Close()
	machine.Advance(100, nil)
	for i, core := range img.NeuronCores() {
		from, to := machine.State(i), core.Memory("state")
		word := make([]uint64, (to.Width+63)/64)
		for addr := range to.Depth {
			from.Word(addr, word)
			to.SetWord(addr, word)
		}
	}
}

// An engine is the golden model or the emulator.
type engine interface {
	Advance(steps int, emit func(step int64, fired []uint32))
	Voltage(id uint32) float64
	Current(id uint32) float64
}

// simulate runs for the network's duration. At intervals it digests the state of
// every neuron, and whatever more adds.
func simulate(inst *network.Instance, e engine, more func(digest)) (fired, spikes, state string) {
	const interval = 37 // steps; no delay or refractory time keeps in step with it
	net, count, ofSpikes, ofState := inst.Network(), 0, newDigest(), newDigest()
	for left := int(net.Steps(net.Duration)); left > 0; left -= interval {
		e.Advance(min(left, interval), func(step int64, ids []uint32) {
			count += len(ids)
			for _, id := range ids {
				ofSpikes.bits(uint64(step), uint64(id))
			}
		})
		for pop, p := range net.Populations {
			for id := inst.First(pop); !p.Source && id < inst.First(pop)+uint32(p.Size); id++ {
				ofState.bits(math.Float64bits(e.Voltage(id)), math.Float64bits(e.Current(id)))
			}
		}
		more(ofState)
	}
	return strconv.Itoa(count), ofSpikes.String(), ofState.String()
}

// digestCounters names each field, so that a report may gain others.
func digestCounters(m *emulator.Machine) string {
	d, r := newDigest(), m.Report()
	n, c, q := r.Counters, r.Cycles, r.Queue
	d.print(r.Cores, r.Chips, r.Formats.Voltage, r.Formats.Current, m.Cycles(), m.Dropped())
	d.print(n.DroppedSpikes, n.LateSpikes, n.Overruns, n.LostSynapses, n.ZeroedWeights, n.ClippedWeights, n.ClippedDelays, n.ReinjectedPackets)
	d.print(c.Mean, c.Max, c.Budget, c.BusiestCore, c.BusiestMean, c.Needed, c.LeastSlowdown, c.SlowestClock, c.Estimated)
	for _, bin := range c.Histogram {
		d.print(bin.Low, bin.High, bin.Count)
	}
	d.print(q.Size, q.Peak, q.Core, q.Needed)
	if l := r.Link; l != nil {
		d.print(l.Name, l.Packets, l.PeakPackets, l.MeanLoad, l.PeakLoad)
	}
	return d.String()
}

func digestImage(img *hw.Image) string {
	d, p := newDigest(), img.Datapath
	d.print(p.Voltage, p.Current, p.Coding, p.Entries, p.Entry, p.DelayBits, p.Stages, p.IndexBits, p.GroupBits, p.RoundingKey)
	d.print(img.Chips, img.Synapses)
	for _, pop := range img.Populations {
		d.print(pop.Name, pop.First, pop.Size, pop.Source, pop.Origin, pop.WeightFraction)
	}
	for _, c := range img.Cores {
		d.print(c.Role, c.Population, c.First, c.Neurons, c.Chip, c.Slot)
		for _, m := range c.Memories {
			d.memory(m)
		}
	}
	for _, m := range img.Routers {
		d.memory(m)
	}
	return d.String()
}

// digestExport covers the memories and test vectors, but not the Verilog,
// headers or manifest, whose text may change.
func digestExport(t *testing.T, img *hw.Image, input []network.Event) string {
	d, dir := newDigest(), filepath.Join(t.TempDir(), "export")
	must(rtlgen.Export(t.Context(), dir, img, rtlgen.Options{Steps: 40, Input: input}))
	for _, path := range must(filepath.Glob(filepath.Join(dir, "memh", "*"))) {
		d.print(filepath.Base(path), string(must(os.ReadFile(path))))
	}
	return d.String()
}

type digest struct{ hash.Hash }

func newDigest() digest { return digest{sha256.New()} }

func (d digest) String() string { return fmt.Sprintf("%.4x", d.Sum(nil)) }

func (d digest) print(values ...any) { fmt.Fprintln(d, values...) }

func (d digest) bits(values ...uint64) { _ = binary.Write(d, binary.LittleEndian, values) }

func (d digest) memory(m *hw.Memory) {
	d.print(m.Name, m.Kind, m.Width, m.Depth, m.Working, m.Used, m.Headers)
	for _, f := range m.Fields {
		d.print(f.Name, f.Offset, f.Width, f.Format)
	}
	d.words(m)
}

func (d digest) words(m *hw.Memory) {
	limbs := (m.Width + 63) / 64
	words := make([]uint64, m.Depth*limbs)
	for addr := range m.Depth {
		m.Word(addr, words[addr*limbs:][:limbs])
	}
	d.bits(words...)
}
