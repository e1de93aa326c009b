package rtlgen

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/rtlgen/memfile"
)

func nestCase(t testing.TB, name string) *network.Network {
	return simtest.Must(network.Load(testenv.Root(t, "testdata", "nest-cases", name, "network.yaml")))
}

// mixed returns a network with Poisson input, spike sources, both signs and long delays.
func mixed() *network.Network {
	return simtest.Must(network.Load(filepath.Join("testdata", "mixed.yaml")))
}

// zoo returns a network of several models.
func zoo() *network.Network { return simtest.Must(network.Load(filepath.Join("testdata", "zoo.yaml"))) }

// compile returns an Image, and the options that export it with 200 steps of vectors.
func compile(t testing.TB, net *network.Network, chip string, sets ...string) (*hw.Image, Options) {
	t.Helper()
	inst := simtest.Must(net.Instance(1))
	img, err := hw.Compile(t.Context(), inst, simtest.Must(hw.Load(chip, sets...)), hw.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return img, Options{Steps: 200, Input: inst.Input()}
}

// export writes a network on the fpga preset to a new folder.
func export(t testing.TB, net *network.Network, formats ...memfile.Format) *Design {
	t.Helper()
	img, opts := compile(t, net, "fpga")
	opts.Formats = formats
	d, err := Export(t.Context(), t.TempDir(), img, opts)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func verify(t testing.TB, dir string, opts LoadOptions) error {
	d, err := Load(t.Context(), dir, opts)
	if err != nil {
		return err
	}
	return d.Verify(t.Context(), VerifyOptions{})
}

func (m *Manifest) entry(name string) *Entry {
	for _, e := range m.entries() {
		if e.Name == name {
			return e
		}
	}
	panic("no memory " + name)
}

// edit replaces the content of a file of an export.
func (d *Design) edit(name string, change func([]byte) []byte) {
	path := filepath.Join(d.dir, name)
	simtest.Must(0, os.WriteFile(path, change(simtest.Must(os.ReadFile(path))), 0o600))
}

func wantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one with %q", err, part)
		}
	}
}

func TestEveryPresetComesBackFromItsFiles(t *testing.T) {
	for _, preset := range hw.Presets() {
		t.Run(preset, func(t *testing.T) {
			img, opts := compile(t, mixed(), preset, "core.neurons=8")
			opts.Formats = []memfile.Format{memfile.Bin}
			written := simtest.Must(Export(t.Context(), t.TempDir(), img, opts))
			read := simtest.Must(Load(t.Context(), written.dir, LoadOptions{}))
			for i, e := range written.Manifest.entries() {
				if got := read.Manifest.entries()[i]; got.Name != e.Name || firstDifference(got.Memory, e.Memory) != e.Depth {
					t.Errorf("%s came back changed", e.Name)
				}
			}
			if got, want := read.Image.Budget().Bits[hw.TotalBits], img.Budget().Bits[hw.TotalBits]; got != want {
				t.Errorf("the files hold %d bits, and the budget counts %d", got, want)
			}
			if err := read.Verify(t.Context(), VerifyOptions{}); err != nil || read.Coverage().Spikes == 0 || read.Warnings != nil {
				t.Errorf("error %v, coverage %+v, warnings %q", err, read.Coverage(), read.Warnings)
			}
			note := strings.Contains(read.Manifest.Note, "not the vendor's boot format")
			if note != img.Chip.Silicon {
				t.Errorf("silicon is %v, and the note is %q", img.Chip.Silicon, read.Manifest.Note)
			}
		})
	}
}

// The psp case has inputs at 2 ms and 15 ms, and its neuron never fires.
func TestVectorFilesAreAsDocumented(t *testing.T) {
	d := export(t, nestCase(t, "psp"))
	lines := func(name string) []string {
		return strings.Fields(string(simtest.Must(os.ReadFile(filepath.Join(d.dir, "memh", "vector_"+name+".mem")))))
	}
	end := strings.Repeat("f", 24)
	if got, want := strings.Join(lines("input"), " "), "000000140000000100000000 000000960000000100000001 "+end; got != want {
		t.Errorf("input is %s, want %s", got, want)
	}
	if got := lines("spikes"); len(got) != 1 || got[0] != end {
		t.Errorf("spikes are %s, want none", got)
	}
	cycles, state := lines("cycles"), lines("state")
	if len(cycles) != 201 || cycles[0] != cycles[19] || cycles[20] <= cycles[19] || cycles[21] != cycles[19] {
		t.Errorf("%d cycle counts, starting %s; want 201, with step 20 standing out", len(cycles), cycles[:22])
	}
	// The sources are neurons 1 and 2, and the delays 15 and 8 steps.
	if got := lines("totals"); len(got) != 1 || !strings.HasPrefix(got[0], "0000000300000017") {
		t.Errorf("totals are %s", got)
	}
	// The first input has a delay of 15 steps, and the first word follows step 1.
	if len(state) != 200 || strings.Trim(state[33], "0") != "" || strings.Trim(state[34], "0") == "" {
		t.Errorf("%d states, starting %s; want 200, at rest until step 35", len(state), state[:36])
	}
}

// Of five spikes that arrive in successive cycles, the core takes the first,
// queues the next two and drops the rest.
func TestVectorsCountDroppedSpikes(t *testing.T) {
	img, opts := compile(t, nestCase(t, "psp"), "fpga", "core.queue=2", "fabric.interval=1")
	opts.Input = slices.Repeat([]network.Event{{Step: 7, Neuron: 1}}, 5)
	cycles := simtest.Must(Export(t.Context(), t.TempDir(), img, opts)).Manifest.Vectors.table(cyclesTable)
	for step, want := range map[int]uint64{6: 0, 7: 2, 8: 0} {
		if got := cycles.Get(step, droppedField); got != want {
			t.Errorf("step %d drops %d spikes, want %d", step, got, want)
		}
	}
}

func TestLongVectorsKeepLessState(t *testing.T) {
	img, _ := compile(t, nestCase(t, "recurrent"), "fpga")
	v := simtest.Must(newVectors(img, 100_001, nil))
	kept := 0
	for step := range v.Steps + 1 {
		if v.keepsState(step) {
			if v.sample(step) != kept {
				t.Fatalf("step %d is sample %d, want %d", step, v.sample(step), kept)
			}
			kept++
		}
	}
	if depth := v.table(stateTable).Depth; v.StateEvery != 10 || kept != 10_001 || depth != 100*kept {
		t.Errorf("state every %d steps, %d times, in %d words", v.StateEvery, kept, depth)
	}
}

func TestExportAppearsWholeOrNotAtAll(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	checkAbsent := func(err error, want string) {
		t.Helper()
		wantError(t, err, want)
		if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("the folder is there after %q", want)
		}
	}
	// The threshold lies 15 mV above rest, which takes four integer bits.
	img, opts := compile(t, nestCase(t, "psp"), "fpga", "state.voltage=s2.15")
	_, err := Export(t.Context(), dir, img, opts)
	checkAbsent(err, "s4.15")
	if _, ok := errors.AsType[*hw.FitError](err); !ok {
		t.Errorf("%v is not a FitError", err)
	}

	img, opts = compile(t, mixed(), "fpga")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts.Progress = func(stage string, _ float64) {
		if stage == "writing files" {
			cancel()
		}
	}
	_, err = Export(ctx, dir, img, opts)
	checkAbsent(err, "canceled")

	_, err = Export(t.Context(), dir, img, Options{Steps: 10, Input: []network.Event{{Neuron: 1 << 30}}})
	checkAbsent(err, "cannot give it")

	if _, known := freeSpace("."); known {
		huge := &hw.Memory{Name: "huge", Width: 1 << 14, Depth: 1 << 40}
		img.Cores[0].Memories = append(img.Cores[0].Memories, huge)
		_, err = Export(t.Context(), dir, img, Options{})
		checkAbsent(err, "choose fewer formats")
	}
}

func TestExportReplacesOnlyItsOwnFiles(t *testing.T) {
	d := export(t, mixed(), memfile.COE)
	d = simtest.Must(Export(t.Context(), d.dir, d.Image, Options{Formats: []memfile.Format{memfile.MIF}}))
	if _, err := os.Stat(filepath.Join(d.dir, "coe")); err == nil {
		t.Error("files of the earlier export remain")
	}
	if err := verify(t, d.dir, LoadOptions{}); !errors.Is(err, ErrNoVectors) {
		t.Errorf("got %v, want ErrNoVectors", err)
	}
	d.edit("layout.h", func(b []byte) []byte { return append(b, "/* mine */"...) })
	_, err := Export(t.Context(), d.dir, d.Image, Options{})
	wantError(t, err, "layout.h", "has changed")
}

func TestDiskEstimateIsClose(t *testing.T) {
	e := newEntry(Entry{Memory: &hw.Memory{Name: "m", Width: 18, Depth: 70_000}}, nil)
	for _, format := range memfile.Formats() {
		e.Files = map[memfile.Format]string{format: "m"}
		var size byteCounter
		simtest.Must(0, format.Write(&size, e.Name, words{e.Memory}))
		if ratio := float64(simtest.Must(diskBytes([]*Entry{&e}))) / float64(size); ratio < 0.95 || ratio > 1.15 {
			t.Errorf("%s: the estimate is %.2f times the size", format, ratio)
		}
	}
}

func TestVendorLimitsAreNamed(t *testing.T) {
	img, _ := compile(t, mixed(), "fpga")
	img.Cores[0].Memory("queue").Depth = 1<<16 + 1
	got := caveats(newManifest(img, memfile.Formats()))
	if len(got) != 1 || !strings.Contains(got[0], "Lattice") || !strings.HasSuffix(got[0], "core0000_queue") {
		t.Errorf("got warnings %q", got)
	}
}
